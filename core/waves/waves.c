#include "waves/waves.h"

#include "waves/envelope.h"

#include <math.h>
#include <stdlib.h>

enum { TRACES_MAX = 24, WAVES_MAX = TRACES_MAX * MODE_WAVES_MAX };

/* A mode is searched if it ever has this share of the field. */
static const double carrying_share = 0.03;

struct survey {
    const struct table *series;
    const struct wave_setting *setting;
    int count;
    struct mode_waves modes[TRACES_MAX];
};

static const struct reading no_reading = {{{0}}, NAN, NAN, NAN, NAN, NAN,  NAN,
                                          NAN,   NAN, NAN, NAN, NAN, false};

/* Against the norm's recent peak, as the norm of a standing wave passes through zero. */
static bool carries_field(const struct trace *trace, const struct wave_setting *setting)
{
    double peak = 0, before = series_time(trace->series, trace->first);
    for (size_t row = trace->first; row < trace->end; row++) {
        double t = series_time(trace->series, row), size = cabs(trace_value(trace, row));
        peak = fmax(series_norm(trace->series, row),
                    peak / (1 + (t - before) * setting->plasma_frequency / 2));
        before = t;
        if (size > 100 * setting->noise && size * sqrt(2 * setting->volume) > carrying_share * peak)
            return true;
    }
    return false;
}

/* In the order in which their traces start, as the earliest waves matter most. */
static void search_modes(struct survey *survey)
{
    const struct table *series = survey->series;
    for (size_t row = 0; row < series->rows; row++)
        for (int slot = 0; slot < series_slots(series) && survey->count < TRACES_MAX; slot++) {
            double mode = series_slot(series, row, slot)[SLOT_MODE];
            if (mode == NO_MODE || (row && mode == series_slot(series, row - 1, slot)[SLOT_MODE]))
                continue;
            bool known = false;
            for (int i = 0; i < survey->count; i++)
                known |= mode_equal(trace_mode(&survey->modes[i].trace), mode_unpack(mode)) &&
                         survey->modes[i].count;
            struct trace trace = trace_from(series, slot, row);
            if (!known && carries_field(&trace, survey->setting))
                survey->modes[survey->count++] = search_trace(&trace, survey->setting);
        }
}

static struct reading reading_of_root(struct mode mode, double complex root,
                                      const struct wave_setting *setting)
{
    struct reading reading = no_reading;
    double k[3];
    reading.mode = mode;
    reading.wavenumber = mode_wavevector(mode.number, setting->length, k);
    reading.gamma_theory = cimag(root);
    reading.omega_theory = fabs(creal(root)) < 1e-8 * cabs(root) ? 0 : creal(root);
    return reading;
}

static void bound_rate(struct reading *reading, double uncertainty,
                       const struct wave_setting *setting)
{
    double size = hypot(reading->omega, reading->gamma), step = setting->damping_step;
    reading->step_damping = step > 0 ? pow(reading->omega * step, 6) / (144 * step) : 0;
    double resolution = 2 * (uncertainty + reading->step_damping) + 1e-6 * size;
    if (fabs(reading->omega) < resolution)
        reading->omega = 0;
    if (fabs(reading->gamma) >= resolution)
        return;
    reading->gamma_bound = fabs(reading->gamma) + resolution;
    reading->gamma = 0;
}

static struct reading reading_of(const struct wave *wave, const struct wave_setting *setting)
{
    struct reading reading =
        reading_of_root(wave->mode, wave->driven ? NAN + I * NAN : wave->root, setting);
    reading.gamma = cimag(wave->term.frequency);
    reading.omega = creal(wave->term.frequency);
    reading.from = wave->from;
    reading.to = wave->to;
    reading.scatter = wave->scatter;
    reading.amplitude = cabs(wave->term.amplitude);
    reading.driven = wave->driven;
    bound_rate(&reading, wave->scatter, setting);
    return reading;
}

static double leeway(const struct wave *wave)
{
    double complex frequency = wave->term.frequency;
    return 0.02 * fabs(cimag(frequency)) + 1e-3 * cabs(frequency) + 3 * wave->scatter;
}

/* Whether `wave` is what the nonlinear term makes of `a` and `b`, or of `a` and b's conjugate. A
 * growing wave and its own conjugate flatten the mean state, which adds twice its rate. */
static bool is_product(const struct wave *wave, const struct wave *a, const struct wave *b)
{
    const int *own = wave->mode.number, *first = a->mode.number, *second = b->mode.number;
    double complex frequency = wave->term.frequency, other = b->term.frequency;
    double tolerance = leeway(wave);
    if (cabs(frequency - wave->root) < tolerance)
        return false;
    for (int sign = -1; sign <= 1; sign++) {
        double complex added = sign ? sign * creal(other) + I * cimag(other) : 2 * I * cimag(other);
        if (own[0] == first[0] + sign * second[0] && own[1] == first[1] + sign * second[1] &&
            own[2] == first[2] + sign * second[2] && (sign || cimag(added) > 2 * tolerance) &&
            cabs(a->term.frequency + added - frequency) < tolerance)
            return true;
    }
    return false;
}

/* The same for a higher power of one wave, whose lower powers may not have been found. */
static bool is_power(const struct wave *wave, const struct wave *of)
{
    const int *own = wave->mode.number, *base = of->mode.number;
    for (int n = 3; n <= 9; n++)
        if (own[0] == n * base[0] && own[1] == n * base[1] && own[2] == n * base[2])
            return cabs(wave->term.frequency - n * of->term.frequency) < leeway(wave) &&
                   !(cabs(wave->term.frequency - wave->root) < leeway(wave));
    return false;
}

static bool is_stronger(const struct wave *a, const struct wave *than)
{
    return cabs(exponential_at(&a->term, than->term.at)) > cabs(than->term.amplitude);
}

static int all_waves(const struct survey *survey, const struct wave *all[WAVES_MAX])
{
    int count = 0;
    for (int m = 0; m < survey->count; m++)
        for (int i = 0; i < survey->modes[m].count; i++)
            all[count++] = &survey->modes[m].waves[i];
    return count;
}

static bool is_harmonic(const struct survey *survey, const struct wave *wave)
{
    const struct wave *all[WAVES_MAX];
    int count = all_waves(survey, all);
    for (int j = 0; j < count; j++) {
        if (all[j] == wave || !is_stronger(all[j], wave))
            continue;
        if (is_power(wave, all[j]))
            return true;
        for (int i = 0; i < count; i++)
            if (all[i] != wave && is_product(wave, all[i], all[j]))
                return true;
    }
    return false;
}

/* The latest first, as a harmonic may be made of another. */
static void drop_harmonics(struct survey *survey)
{
    for (int m = survey->count; m--;) {
        struct mode_waves *mode = &survey->modes[m];
        for (int i = mode->count; i--;)
            if (is_harmonic(survey, &mode->waves[i]))
                mode->waves[i] = mode->waves[--mode->count];
    }
}

/* The logarithm of a wave's energy, summed over the run. A rough wave counts for less. */
static double log_strength(const struct wave *wave, double end)
{
    double gamma = cimag(wave->term.frequency), exponent = 2 * fabs(gamma) * end + 1e-12;
    return 2 * log(cabs(wave->term.amplitude)) +
           2 * gamma * ((gamma > 0 ? end : 0) - wave->term.at) + log(-expm1(-exponent) / exponent) -
           (wave_is_clean(wave) ? 0 : log(4));
}

struct ranked {
    struct reading reading;
    double strength;
};

/* Margins keep rounding from deciding between waves that mirror each other. */
static bool outranks(const struct ranked *a, const struct ranked *b)
{
    const struct reading *first = &a->reading, *second = &b->reading;
    if (first->driven != second->driven)
        return second->driven;
    double faster = fmax(first->gamma, second->gamma);
    if (faster > 0 && fabs(first->gamma - second->gamma) > 1e-3 * faster)
        return first->gamma > second->gamma;
    if (fabs(a->strength - b->strength) > 0.02)
        return a->strength > b->strength;
    return first->omega > 0 && second->omega < 0;
}

static void list_waves(const struct survey *survey, struct findings *findings)
{
    const struct wave *all[WAVES_MAX];
    struct ranked list[READINGS_MAX + 1];
    double end = series_time(survey->series, survey->series->rows - 1);
    int count = all_waves(survey, all);
    for (int i = 0; i < count; i++) {
        if (fabs(creal(all[i]->term.frequency)) > survey->setting->omega_max)
            continue;
        struct ranked next = {reading_of(all[i], survey->setting), log_strength(all[i], end)};
        int place = findings->count;
        for (; place && outranks(&next, &list[place - 1]); place--)
            list[place] = list[place - 1];
        list[place] = next;
        findings->count += findings->count < READINGS_MAX;
    }
    for (int i = 0; i < findings->count; i++)
        findings->waves[i] = list[i].reading;
}

static bool same_mode(const struct reading *a, const struct reading *b)
{
    return mode_code(a->mode.number) == mode_code(b->mode.number);
}

/* Two waves of one mode and one rate make a wave that stands in some frame. */
static struct reading standing_form(const struct findings *findings)
{
    struct reading lead = findings->waves[0];
    const struct reading *twin = NULL;
    for (const struct reading *other = findings->waves + 1;
         other < findings->waves + findings->count; other++) {
        bool same_rate = isnan(lead.gamma_theory)
                             ? fabs(other->gamma - lead.gamma) <= 0.01 * fabs(lead.gamma)
                             : fabs(other->gamma_theory - lead.gamma_theory) <
                                   1e-9 * hypot(lead.omega, lead.gamma);
        if (mode_equal(other->mode, lead.mode) && !other->driven && same_rate &&
            (!twin || fabs(other->omega + lead.omega) < fabs(twin->omega + lead.omega)))
            twin = other;
    }
    lead.omega = fabs(twin ? (lead.omega - twin->omega) / 2 : lead.omega);
    lead.omega_theory =
        fabs(twin ? (lead.omega_theory - twin->omega_theory) / 2 : lead.omega_theory);
    return lead;
}

static const struct mode_waves *strongest_mode(const struct survey *survey, double from, double to)
{
    const struct mode_waves *strongest = NULL;
    double most = 0;
    for (const struct mode_waves *mode = survey->modes; mode < survey->modes + survey->count;
         mode++) {
        double sum = 0;
        for (size_t row = mode->trace.first; row < mode->trace.end; row++)
            if (!(series_time(survey->series, row) < from) &&
                !(series_time(survey->series, row) > to))
                sum += cabs(trace_value(&mode->trace, row));
        if (sum > 1.001 * most) {
            most = sum;
            strongest = mode;
        }
    }
    return strongest;
}

/* For a forced window whose waves do not account for the field. */
static void fit_envelope(const struct survey *survey, struct findings *findings)
{
    const struct wave_setting *setting = survey->setting;
    const struct mode_waves *mode = strongest_mode(survey, setting->from, setting->to);
    if (!mode)
        return;
    struct arena *arena = arena_new();
    struct trace trace = mode->trace;
    struct table slow;
    double floor = 100 * setting->noise * sqrt(setting->volume);
    if (!isnan(setting->omega_max)) {
        slow = trace_low_pass(arena, &trace, setting->omega_max);
        trace = (struct trace){&slow, 0, 0, slow.rows};
        floor = 100 * setting->noise;
    }
    struct envelope fit = envelope_fit(&trace, setting->from, setting->to, floor);
    arena_release(arena);
    if (!fit.method)
        return;
    bool driven = series_is_driven(survey->series, fit.from, fit.to);
    struct reading *lead = &findings->lead;
    *lead = reading_of_root(trace_mode(&mode->trace),
                            driven ? NAN + I * NAN : dispersion_leader(&mode->roots), setting);
    lead->gamma = fit.gamma;
    lead->omega = fit.omega;
    lead->from = fit.from;
    lead->to = fit.to;
    lead->driven = driven;
    bound_rate(lead, fmin(fit.residual, 1e-4) / (fit.to - fit.from), setting);
    findings->method = fit.method;
    findings->residual = fit.residual;
    findings->follows_until = fit.follows_until;
    findings->waves[0] = *lead;
    findings->count = 1;
}

static void await_roots(struct findings *findings, struct mode mode, const struct roots *roots,
                        const struct wave_setting *setting)
{
    for (int i = 0; i < roots->count; i++) {
        struct reading root = reading_of_root(mode, roots->values[i], setting);
        bool seen = false;
        for (const struct reading *wave = findings->waves; wave < findings->waves + findings->count;
             wave++)
            seen |= same_mode(wave, &root) && wave->gamma > 0 &&
                    fabs(wave->gamma_theory / root.gamma_theory - 1) < 1e-6;
        if (!seen && root.gamma_theory > 1e-6 * cabs(roots->values[i]) &&
            !(root.gamma_theory <= findings->awaited.gamma_theory))
            findings->awaited = root;
    }
}

static void await_mode(struct findings *findings, const int mode[3], const double k[3],
                       const struct wave_setting *setting)
{
    int velocities = setting->medium->light_speed > 0 ? setting->medium->velocity_dimension : 1;
    for (int p = LONGITUDINAL; p < POLARISATIONS; p++)
        if (!p || p + velocities > 3) {
            struct roots roots = dispersion_roots(setting->medium, k, p, setting->omega_max);
            await_roots(findings, (struct mode){{mode[0], mode[1], mode[2]}, p}, &roots, setting);
        }
}

/* Rounding error seeds every mode. Only the lowest few hundred are looked at. */
static void await_unseeded(struct findings *findings, const struct wave_setting *setting,
                           const int cells[3])
{
    int limit = cells[2] > 1 ? 3 : cells[1] > 1 ? 8 : 128, top[3], mode[3];
    if (setting->medium->light_speed > 0 || medium_is_magnetised(setting->medium))
        limit = cells[1] > 1 ? 2 : 16; /* as each costs far more */
    for (int d = 0; d < 3; d++)
        top[d] = (cells[d] - 1) / 2 < limit ? (cells[d] - 1) / 2 : limit;
    for (mode[0] = 0; mode[0] <= top[0]; mode[0]++)
        for (mode[1] = -top[1]; mode[1] <= top[1]; mode[1]++)
            for (mode[2] = -top[2]; mode[2] <= top[2]; mode[2]++) {
                double k[3];
                if (mode_is_reversed(mode) || mode_wavevector(mode, setting->length, k) == 0 ||
                    !medium_may_be_unstable(setting->medium, k))
                    continue;
                await_mode(findings, mode, k, setting);
            }
}

static struct reading main_root(const struct survey *survey)
{
    double k[3];
    struct mode mode = mode_unpack(series_slot(survey->series, 0, 0)[SLOT_MODE]);
    if (mode_wavevector(mode.number, survey->setting->length, k) == 0)
        return no_reading;
    struct roots roots =
        dispersion_roots(survey->setting->medium, k, mode.polarisation, survey->setting->omega_max);
    return reading_of_root(mode, dispersion_leader(&roots), survey->setting);
}

static void report(const struct survey *survey, struct findings *findings)
{
    const struct wave_setting *setting = survey->setting;
    bool forced = !isnan(setting->from) || !isnan(setting->to);
    list_waves(survey, findings);
    const struct reading *first = findings->waves;
    if (findings->count)
        findings->follows_until =
            fmax(first->from, waves_followed_until(survey->modes, survey->count, first->from,
                                                   setting->plasma_frequency, 0));
    if (findings->count && (forced || !first->driven)) {
        findings->method = "pencil";
        findings->lead = standing_form(findings);
        findings->residual = first->scatter * (first->to - first->from);
    }
    if (forced && !(findings->follows_until > first->to - 0.2 * (first->to - first->from)))
        fit_envelope(survey, findings);
    if (!findings->method)
        findings->lead = main_root(survey);
}

struct findings findings_none(void)
{
    return (struct findings){
        .lead = no_reading, .awaited = no_reading, .residual = NAN, .follows_until = NAN};
}

void waves_find(const struct table *series, const struct wave_setting *setting, const int cells[3],
                struct findings *findings)
{
    struct arena *arena = arena_new();
    struct survey *survey = NEW(arena, struct survey, 1);
    survey->series = series;
    survey->setting = setting;
    *findings = findings_none();
    if (series->rows) {
        search_modes(survey);
        drop_harmonics(survey);
        report(survey, findings);
    }
    for (int i = 0; i < survey->count; i++)
        await_roots(findings, trace_mode(&survey->modes[i].trace), &survey->modes[i].roots,
                    setting);
    if (isnan(findings->awaited.gamma_theory) && !(findings->lead.gamma > 0))
        await_unseeded(findings, setting, cells);
    arena_release(arena);
}
