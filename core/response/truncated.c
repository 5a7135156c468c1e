#include "response/truncated.h"

#include "base/vector.h"
#include "grid/fft.h"
#include "grid/modes.h"
#include "response/mode_expansion.h"

#include <fhme/plugin.h>
#include <string.h>

/* A step is a Taylor series of one of these degrees. Each is stable to the first angle, and the
 * second bounds its error on the fastest wave. */
enum { SHORT_SERIES = 4, LONG_SERIES = 8 };
static const double stable_angle = 2.7, phase_error = 3e-4;
/* The most degrees that the cascade may climb between two filterings, unless the run's does more.
 */
static const double longest_climb = 1.5;

struct truncated_response {
    struct arena *pushes;
    const struct medium *medium;
    double wavenumber, axes[3][3];
    int count, field_count, series;
    struct mode_expansion *expansions;
    double complex fields[COPIES][RIPPLE_FIELDS];
    double run_step, step, t, pushes_from;
};

/* At times that grow geometrically, as the filter wears the highest degrees first. */
static void renew_pushes(struct truncated_response *response)
{
    bool erodes = false;
    double next = 1.15 * response->t + 2 * response->step;
    arena_clear(response->pushes);
    for (int i = 0; i < response->count; i++) {
        mode_expansion_find_pushes(response->pushes, &response->expansions[i],
                                   (response->t + next) / 2);
        erodes |= response->expansions[i].erodes;
    }
    response->pushes_from = erodes ? next : INFINITY;
}

static void choose_step(struct truncated_response *response, const struct truncated_plan *plan)
{
    double fastest = plan->top_frequency, climb = 0;
    for (int i = 0; i < response->count; i++) {
        const struct ladders *ladders = &response->expansions[i].ladders;
        double square = 0, turning = 0;
        int rungs = 0;
        for (int j = 0; j < 3; j++) {
            square += ladders->coupling[j] * ladders->coupling[j];
            rungs += ladders->top[j];
            turning = fmax(turning, fabs(ladders->frequency[j]) * ladders->top[j]);
        }
        double streaming = 2 * sqrt(square * (1 + fmin(rungs, ladders->order)));
        climb = fmax(climb, streaming);
        fastest = fmax(fastest, fabs(ladders->doppler) + streaming + turning);
    }
    double longest = fmin(stable_angle / fastest, fmax(response->run_step, longest_climb / climb));
    /* Over a phase p, a series of degree n errs by p (omega dt)^n / (n + 1)!. */
    double phase = plan->felt_frequency * plan->duration;
    double short_step = fmin(longest, pow(120 * phase_error / phase, 0.25) / plan->felt_frequency),
           long_step =
               fmin(longest, pow(362880 * phase_error / phase, 0.125) / plan->felt_frequency);
    response->series = long_step > 2 * short_step ? LONG_SERIES : SHORT_SERIES;
    response->step = response->series == LONG_SERIES ? long_step : short_step;
}

struct truncated_response *truncated_response_new(struct arena *arena,
                                                  const struct truncated_plan *plan)
{
    const struct ripple *ripple = plan->ripple;
    struct truncated_response *response = NEW(arena, struct truncated_response, 1);
    *response =
        (struct truncated_response){arena_child(arena),
                                    plan->medium,
                                    vector_length(ripple->k),
                                    .count = plan->count,
                                    .field_count = mode_field_count(plan->medium),
                                    .expansions = NEW(arena, struct mode_expansion, plan->count),
                                    .run_step = plan->run_step};
    mode_axes(ripple->k, plan->medium->magnetic, response->axes);
    for (int i = 3; i < 9; i++) {
        response->fields[0][i / 3] += ripple->electric[i % 3] * response->axes[i / 3][i % 3];
        response->fields[0][B_FIRST - 1 + i / 3] +=
            plan->medium->light_speed * ripple->magnetic[i % 3] * response->axes[i / 3][i % 3];
    }
    for (int i = 0; i < plan->count; i++)
        mode_expansion_start(arena, plan, &plan->expansions[i], &response->expansions[i]);
    choose_step(response, plan);
    for (int i = 0; i < plan->count; i++)
        mode_expansion_set_step(arena, &response->expansions[i], response->step);
    return response;
}

static double complex current_of(const struct truncated_response *response, int copy,
                                 const double axis[3])
{
    double complex current = 0;
    for (int i = 0; i < response->count; i++)
        current += mode_expansion_current(&response->expansions[i], copy, axis);
    return current;
}

/* Sets what follows from the particles and B: E along k, or with fluid electrons all of E. */
static void solve_field(struct truncated_response *response, int copy)
{
    const struct medium *medium = response->medium;
    double complex charge = 0, *fields = response->fields[copy];
    for (const struct mode_expansion *e = response->expansions;
         e < response->expansions + response->count; e++)
        charge += e->charge * mode_coefficient(e, copy, ladders_row(&e->ladders, 0, 0));
    double k = response->wavenumber, c = medium->light_speed;
    if (medium->electrons.density == 0) {
        fields[E_ALONG] = -I * k / (k * k + medium->screening) * charge;
        return;
    }
    const double complex magnetic[3] = {0, fields[B_FIRST] / c, fields[B_SECOND] / c},
                         current[3] = {current_of(response, copy, response->axes[0]),
                                       current_of(response, copy, response->axes[1]) +
                                           I * k * c * fields[B_SECOND],
                                       current_of(response, copy, response->axes[2]) -
                                           I * k * c * fields[B_FIRST]};
    const struct truncated_response *fixed = response;
    medium_ohm(medium, fixed->axes, k, charge, current, magnetic, fields);
}

/* Copy `to` becomes copy 0 plus h times the rate of change of copy `from`. */
static void add_rates(struct truncated_response *response, double h, int from, int to)
{
    solve_field(response, from);
    const double complex *in = response->fields[from], *start = response->fields[0];
    for (int i = 0; i < response->count; i++)
        mode_expansion_add_rate(&response->expansions[i], h, in, from, to);
    if (response->field_count == 1)
        return;
    double complex *out = response->fields[to],
                   curl = I * h * response->medium->light_speed * response->wavenumber;
    double decay = h * medium_resistivity(response->medium, response->wavenumber) *
                   pow(response->medium->light_speed * response->wavenumber, 2);
    out[B_FIRST] = start[B_FIRST] + curl * in[E_SECOND] - decay * in[B_FIRST];
    out[B_SECOND] = start[B_SECOND] - curl * in[E_FIRST] - decay * in[B_SECOND];
    if (response->medium->electrons.density > 0)
        return;
    out[E_FIRST] =
        start[E_FIRST] - curl * in[B_SECOND] - h * current_of(response, from, response->axes[1]);
    out[E_SECOND] =
        start[E_SECOND] + curl * in[B_FIRST] - h * current_of(response, from, response->axes[2]);
}

double truncated_response_advance(struct truncated_response *response,
                                  double complex fields[RIPPLE_FIELDS])
{
    if (response->t >= response->pushes_from)
        renew_pushes(response);
    int from = 0;
    for (int term = response->series; term; term--) {
        int to = 1 + term % 2;
        add_rates(response, response->step / term, from, to);
        from = to;
    }
    for (int i = 0; i < response->count; i++)
        mode_expansion_filter(&response->expansions[i], from);
    memcpy(response->fields[0], response->fields[from], sizeof response->fields[0]);
    solve_field(response, 0);
    memcpy(fields, response->fields[0], sizeof response->fields[0]);
    return response->t += response->step;
}

double truncated_response_work(const struct truncated_response *response)
{
    double size = 0;
    for (int i = 0; i < response->count; i++)
        size += (double)response->expansions[i].ladders.size;
    return size * response->series / response->step;
}

double truncated_response_cascade_time(const struct truncated_response *response)
{
    double earliest = INFINITY;
    for (int i = 0; i < 3 * response->count; i++) {
        const struct ladders *ladders = &response->expansions[i / 3].ladders;
        if (ladders->frequency[i % 3] == 0)
            earliest = fmin(earliest, sqrt(ladders->order) / fabs(ladders->coupling[i % 3]));
    }
    return earliest;
}
