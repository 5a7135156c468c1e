#include "waves/search.h"

#include "grid/fft.h"

#include <math.h>

enum { POSITIONS = 18, SCALES_MAX = 64 };

/* Windows of one length start this share of it apart. Each length is `scale_ratio` times the last.
 */
static const double stride = 0.2, scale_ratio = 1.5;
/* Scatters, over scatter_scale. */
static const double settled_scatter = 1e-4, clean_scatter = 1e-2;
/* The least share of the field that a clean wave and a rough one must have. */
static const double least_share = 3e-3, least_rough_share = 0.2;

struct inversion {
    bool done;
    int count;
    double level; /* the largest field near the window's middle, as one mode's amplitude */
    struct exponential terms[PENCIL_TERMS];
};

/* The windows of one length. `position` is the first of the three to compare next. */
struct scale {
    double length;
    int position;
    struct inversion latest[3];
};

struct search {
    const struct wave_setting *setting;
    struct mode_waves *found;
    double start, end, delay, shortest;
    double followed_until;
    bool forced;
};

static double scatter_scale(double complex frequency)
{
    return fmax(fabs(cimag(frequency)), 0.01 * cabs(frequency));
}

bool wave_is_clean(const struct wave *wave)
{
    return wave->scatter < clean_scatter * scatter_scale(wave->term.frequency);
}

static double column_peak(const struct table *series, int column, double from, double to)
{
    size_t first = series_row_at(series, from), end = series_row_at(series, to);
    double peak = 0;
    for (size_t row = first ? first - 1 : 0; row <= end && row < series->rows; row++)
        peak = fmax(peak, table_row(series, row)[column]);
    return peak;
}

bool series_is_driven(const struct table *series, double from, double to)
{
    double drive = column_peak(series, SERIES_DRIVE, from, to);
    return drive > 0 && drive > 1e-4 * column_peak(series, SERIES_NORM, from, to);
}

static const struct inversion *invert(const struct search *search, struct scale *scale,
                                      int position)
{
    struct inversion *inversion = &scale->latest[position % 3];
    if (inversion->done)
        return inversion;
    const struct trace *trace = &search->found->trace;
    struct pencil_window window = {.start = search->start + position * stride * scale->length,
                                   .delay = fmin(search->delay, scale->length / PENCIL_SAMPLES),
                                   .noise = search->setting->noise};
    window.spacing = (scale->length - window.delay) / (PENCIL_SAMPLES - 1);
    for (int i = 0; i < PENCIL_SAMPLES; i++) {
        window.samples[i] = trace_at(trace, window.start + i * window.spacing);
        window.delayed[i] = trace_at(trace, window.start + i * window.spacing + window.delay);
    }
    inversion->count = pencil_invert(&window, inversion->terms);
    inversion->level = column_peak(trace->series, SERIES_NORM, window.start + scale->length / 4,
                                   window.start + 3 * scale->length / 4) /
                       sqrt(2 * search->setting->volume);
    inversion->done = true;
    return inversion;
}

/* How far `term` is from the nearest of another window's; infinite if their amplitudes differ. */
static double disagreement(const struct exponential *term, const struct inversion *other)
{
    double least = INFINITY;
    for (int i = 0; i < other->count; i++) {
        double distance = cabs(other->terms[i].frequency - term->frequency);
        double mismatch = cabs(exponential_at(&other->terms[i], term->at) / term->amplitude - 1);
        if (distance < least && mismatch < fmin(0.4, 0.01 + 2 * distance * term->at))
            least = distance;
    }
    return least;
}

static bool is_near_root(const struct wave *wave, double of_rate, double of_frequency)
{
    return cabs(wave->term.frequency - wave->root) <
           of_rate * fabs(cimag(wave->root)) + of_frequency * cabs(wave->root);
}

static bool stands_out(const struct wave *wave, double level)
{
    double complex frequency = wave->term.frequency;
    double share = cabs(wave->term.amplitude) / level;
    if (wave_is_clean(wave))
        return share > least_share;
    return share > least_rough_share &&
           wave->scatter < fmax(0.1 * fabs(cimag(frequency)), 0.01 * cabs(frequency));
}

/* Once a filter's reflection has returned, or the flow is nonlinear, the field follows exponentials
 * that are no waves of the initial plasma. So a late one needs a reason to be believed. */
static bool is_credible_late(const struct wave *wave, const struct wave_setting *setting)
{
    double omega = fabs(creal(wave->term.frequency)), gamma = cimag(wave->term.frequency);
    bool grows = gamma > 3 * wave->scatter && !(cimag(wave->root) < 1e-6 * cabs(wave->root));
    bool slow = omega < 0.3 * setting->plasma_frequency && omega > 2 * fabs(gamma);
    return is_near_root(wave, 0.1, 0.005) ||
           (wave_is_clean(wave) && (grows || slow || wave->driven));
}

/* Later windows may improve a wave until they end twice as late as its own, plus two periods. */
static bool is_settled(const struct wave *wave, double end)
{
    return wave->scatter < settled_scatter * scatter_scale(wave->term.frequency) ||
           end > 2 * wave->to + 4 * M_PI / cabs(wave->term.frequency);
}

/* The known wave that `term` repeats: one that is close, and to which no other term is closer. */
static struct wave *known_twin(struct mode_waves *found, const struct exponential *term,
                               const struct inversion *inversion)
{
    struct wave *twin = NULL;
    double least = INFINITY;
    for (struct wave *wave = found->waves; wave < found->waves + found->count; wave++) {
        double distance = cabs(wave->term.frequency - term->frequency);
        bool claimed = false;
        for (int i = 0; i < inversion->count; i++)
            claimed |= cabs(wave->term.frequency - inversion->terms[i].frequency) <
                       fmin(distance / 10, 3 * wave->scatter);
        if (distance < least && distance < 0.03 * cabs(term->frequency) + 3 * wave->scatter &&
            !claimed) {
            least = distance;
            twin = wave;
        }
    }
    return twin;
}

static bool is_late(const struct search *search, double from, double end)
{
    double since = from - 0.8 * search->shortest;
    bool fresh = since <= 0 || series_is_driven(search->found->trace.series, since, from);
    return !search->forced && (!fresh || end > search->followed_until);
}

/* A root has one wave on a trace. A later one is that wave, bent by nonlinear flow. */
static bool root_is_taken(const struct mode_waves *found, const struct wave *wave)
{
    for (const struct wave *other = found->waves; other < found->waves + found->count; other++)
        if (!other->driven && !wave->driven &&
            cabs(other->root - wave->root) < 1e-6 * cabs(wave->root) &&
            is_near_root(other, 0.02, 0.001))
            return true;
    return false;
}

/* Across B, part of a perturbation stays as it is, in balance with a drift. It is no wave, but the
 * field cannot be followed without it. */
static bool keep_steady_part(struct search *search, struct wave wave, double level)
{
    struct mode_waves *found = search->found;
    bool steady = (cabs(wave.term.frequency) + wave.scatter) * (wave.to - wave.from) < 0.01;
    if (!steady || search->setting->gyrofrequency == 0 ||
        cabs(wave.term.amplitude) < least_share * level)
        return false;
    if (wave.scatter < found->steady_scatter) {
        found->steady = wave.term.amplitude;
        found->steady_scatter = wave.scatter;
    }
    return true;
}

/* Returns whether the list of waves changed. */
static bool consider(struct search *search, struct wave wave, const struct inversion *inversion,
                     bool driven, bool late)
{
    struct mode_waves *found = search->found;
    if (keep_steady_part(search, wave, inversion->level))
        return true;
    if (!stands_out(&wave, inversion->level))
        return false;
    wave.root = dispersion_nearest(search->setting->medium, found->k, wave.mode.polarisation,
                                   &found->roots, wave.term.frequency);
    wave.driven = driven && !is_near_root(&wave, 0.05, 1e-4);
    bool contradicts_theory = isfinite(cabs(wave.root)) && !is_near_root(&wave, 0.2, 0.01);
    if (!wave_is_clean(&wave) && (wave.driven || contradicts_theory))
        return false;
    /* Windows within half a period see much the same curve, so their agreement says less. */
    wave.scatter *= fmax(1, M_PI / (cabs(wave.term.frequency) * (wave.to - wave.from)));
    struct wave *twin = known_twin(found, &wave.term, inversion);
    if (twin && twin->driven == wave.driven) {
        /* Where nothing decays, nothing comes back from the filter to spoil a longer window. */
        double size = cabs(wave.term.frequency),
               gap = cabs(twin->term.frequency - wave.term.frequency);
        bool lasting = cimag(wave.root) == 0 && gap < 1e-3 * size;
        bool consistent = gap < 3 * twin->scatter || lasting ||
                          (!wave_is_clean(twin) && is_credible_late(&wave, search->setting));
        bool better = consistent && !is_settled(twin, wave.to) && wave.scatter < twin->scatter;
        if (better)
            *twin = wave;
        return better;
    }
    if (found->count == MODE_WAVES_MAX ||
        (late && (!is_credible_late(&wave, search->setting) || root_is_taken(found, &wave))))
        return false;
    found->waves[found->count++] = wave;
    return true;
}

/* Whether theory leaves room for a wave that is not yet found, and has not died by time t. */
static bool awaits_wave(const struct search *search, double t)
{
    const struct mode_waves *found = search->found;
    for (int i = 0; i < found->roots.count; i++) {
        double complex root = found->roots.values[i];
        bool seen = false;
        for (const struct wave *wave = found->waves; wave < found->waves + found->count; wave++)
            seen |= !wave->driven && cabs(wave->root - root) < 1e-6 * cabs(root);
        if (!seen && cimag(root) * t > log(least_share) - 1)
            return true;
    }
    return !found->roots.count;
}

static double triple_start(const struct search *search, const struct scale *scale)
{
    return search->start + scale->position * stride * scale->length;
}

static double triple_end(const struct search *search, const struct scale *scale)
{
    return triple_start(search, scale) + (1 + 2 * stride) * scale->length;
}

static void compare_triple(struct search *search, struct scale *scale)
{
    struct mode_waves *found = search->found;
    double from = triple_start(search, scale), to = triple_end(search, scale);
    bool late = is_late(search, from, to), settled = true;
    for (int i = 0; i < found->count; i++)
        settled &= is_settled(&found->waves[i], to);
    if (settled && search->followed_until >= search->end)
        return;
    bool driven = series_is_driven(found->trace.series, from, to), changed = false;
    if (settled && late && !driven && !awaits_wave(search, (from + to) / 2))
        return;
    const struct inversion *before = invert(search, scale, scale->position),
                           *middle = invert(search, scale, scale->position + 1),
                           *after = invert(search, scale, scale->position + 2);
    for (const struct exponential *term = middle->terms; term < middle->terms + middle->count;
         term++) {
        struct wave wave = {.mode = trace_mode(&found->trace),
                            .term = *term,
                            .from = from,
                            .to = to,
                            .scatter = fmax(disagreement(term, before), disagreement(term, after))};
        changed |= consider(search, wave, middle, driven, late);
    }
    if (changed)
        search->followed_until =
            waves_followed_until(found, 1, from, search->setting->plasma_frequency,
                                 0.5 / search->setting->plasma_frequency);
}

/* The scale whose next three windows end first, or NULL. */
static struct scale *next_scale(const struct search *search, struct scale *scales, int count)
{
    struct scale *next = NULL;
    for (struct scale *scale = scales; scale < scales + count; scale++)
        if (scale->position + 3 <= POSITIONS &&
            triple_end(search, scale) <= search->end * (1 + 1e-12) &&
            (!next || triple_end(search, scale) < triple_end(search, next)))
            next = scale;
    return next;
}

/* A stable mode that starts from nothing, and stays below what the nonlinear term makes of the
 * whole field, is a harmonic. To search it would take longer than many a run. */
static bool is_mere_harmonic(const struct search *search)
{
    const struct mode_waves *found = search->found;
    const struct wave_setting *setting = search->setting;
    const struct trace *trace = &found->trace;
    double peak = 0;
    for (size_t row = trace->first; row < trace->end; row++)
        peak = fmax(peak, cabs(trace_value(trace, row)));
    double field =
        column_peak(trace->series, SERIES_NORM, 0, search->end) / sqrt(2 * setting->volume);
    double compression = 2 * found->wavenumber * field / setting->charge_density;
    return !search->forced && found->roots.count && cimag(found->roots.values[0]) < 0 &&
           (trace->first || cabs(trace_value(trace, 0)) < 0.01 * peak) &&
           peak < fmin(0.5, compression) * field &&
           !series_is_driven(trace->series, 0, search->end);
}

struct mode_waves search_trace(const struct trace *trace, const struct wave_setting *setting)
{
    struct mode_waves found = {.trace = *trace, .steady_scatter = INFINITY};
    found.wavenumber = mode_wavevector(trace_mode(trace).number, setting->length, found.k);
    found.roots = dispersion_roots(setting->medium, found.k, trace_mode(trace).polarisation,
                                   setting->omega_max);
    double fastest = setting->plasma_frequency + setting->gyrofrequency +
                     found.wavenumber * setting->fastest_speed;
    struct search search = {.setting = setting,
                            .found = &found,
                            .start = fmax(setting->from, series_time(trace->series, trace->first)),
                            .end = fmin(setting->to, series_time(trace->series, trace->end - 1)),
                            .delay = 0.5 / fastest,
                            .shortest = 0.75 * PENCIL_SAMPLES / fastest,
                            .followed_until = NAN,
                            .forced = !isnan(setting->from) || !isnan(setting->to)};
    double longest = (search.end - search.start) / (1 + 2 * stride);
    /* Over much less than a period, any smooth curve is a few exponentials. */
    if (longest < search.shortest / 4 || is_mere_harmonic(&search))
        return found;

    struct arena *arena = arena_new();
    int count = search.forced
                    ? 1
                    : 1 + (int)fmax(0, ceil(log(longest / search.shortest) / log(scale_ratio)));
    count = count < SCALES_MAX ? count : SCALES_MAX;
    struct scale *scales = NEW(arena, struct scale, count);
    for (int i = 0; i < count; i++)
        scales[i].length = i + 1 < count ? search.shortest * pow(scale_ratio, i) : longest;
    for (struct scale *scale; (scale = next_scale(&search, scales, count));) {
        compare_triple(&search, scale);
        scale->latest[scale->position++ % 3].done = false;
    }
    arena_release(arena);
    return found;
}

static double modulus(double complex z)
{
    return sqrt(squared_modulus(z));
}

static bool follows(const struct mode_waves *modes, int count, size_t row)
{
    double miss = 0, size = 0;
    for (const struct mode_waves *mode = modes; mode < modes + count; mode++) {
        if (!mode->count || row < mode->trace.first || row >= mode->trace.end)
            continue;
        double complex rest = trace_value(&mode->trace, row) - mode->steady;
        double envelope = modulus(mode->steady);
        for (int i = 0; i < mode->count; i++) {
            double complex part =
                exponential_at(&mode->waves[i].term, series_time(mode->trace.series, row));
            rest -= part;
            envelope += modulus(part);
        }
        miss += squared_modulus(rest);
        size += envelope * envelope;
    }
    return miss < 1e-4 * size;
}

double waves_followed_until(const struct mode_waves *modes, int count, double start,
                            double plasma_frequency, double spacing)
{
    const struct table *series = modes->trace.series;
    double since = NAN, until = NAN, period = 2 * M_PI / plasma_frequency;
    for (size_t row = series_row_at(series, start); row < series->rows; row++) {
        if (until - since >= period && series_time(series, row) < until + spacing &&
            row + 1 < series->rows)
            continue;
        if (follows(modes, count, row)) {
            until = series_time(series, row);
            since = fmin(since, until);
        } else if (until - since >= period) {
            return until;
        } else {
            since = until = NAN;
        }
    }
    return until;
}
