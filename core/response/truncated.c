#include "response/truncated.h"

#include "base/vector.h"
#include "grid/fft.h"
#include "grid/modes.h"
#include "response/ladder.h"

#include <fhme/plugin.h>
#include <string.h>

/* A step is a Taylor series of one of these degrees. Each is stable to the first angle, and the
 * second bounds its error on the fastest wave. */
enum { SHORT_SERIES = 4, LONG_SERIES = 8 };
static const double stable_angle = 2.7, phase_error = 3e-4;
/* The most degrees that the cascade may climb between two filterings, unless the run's does more.
 */
static const double longest_climb = 1.5;

/* The state, and two more for a step. Each has its real parts first. */
enum { COPIES = 3 };

struct mode_expansion {
    struct ladders ladders;
    double charge, charge_to_mass;
    const double *sigma;
    double *step_sigma, *copies[COPIES];
    double complex *equilibrium;
    bool erodes; /* the filter wears the equilibrium away */

    /* What each field does to the equilibrium, where that is not zero. */
    size_t pushed_count, *pushed;
    double complex (*pushes)[RIPPLE_FIELDS];
};

struct truncated_response {
    struct arena *pushes;
    const struct medium *medium;
    double wavenumber, axes[3][3];
    int count, field_count, series;
    struct mode_expansion *expansions;
    double complex fields[COPIES][RIPPLE_FIELDS];
    double run_step, step, t, pushes_from;
};

static struct ladder_plan plan_of(const struct truncated_plan *plan, const struct truncation *own)
{
    const struct medium *medium = plan->medium;
    const struct medium_component *c = &medium->components[own->first];
    struct ladder_plan ladders = {own->frame, own->order, medium->velocity_dimension,
                                  .idle = medium->light_speed > 0 ? 2 : 0,
                                  .duration = plan->duration};
    struct table_shape shape = component_table_shape(medium, c, plan->ripple->k);
    memcpy(ladders.k, plan->ripple->k, sizeof ladders.k);
    memcpy(ladders.axes, shape.axes, sizeof ladders.axes);
    if (shape.rings)
        ladders.gyrofrequency = c->charge / c->mass * vector_dot(medium->magnetic, shape.axes[2]);
    ladders.is_maxwellian = own->end == own->first + 1 && !c->function;
    for (int d = 0; d < 3; d++) {
        if (d >= medium->velocity_dimension)
            ladders.frame.theta[d] = c->covariance[d][d];
        ladders.is_maxwellian &= fabs(c->covariance[d][d] / ladders.frame.theta[d] - 1) < 0.01;
    }
    return ladders;
}

static void project(const struct truncated_plan *plan, const struct truncation *own, int index,
                    const struct ladders *ladders, double complex *out)
{
    const struct medium_component *c = &plan->medium->components[index];
    if (c->function) {
        struct arena *arena = arena_new();
        struct table_shape shape = component_table_shape(plan->medium, c, plan->ripple->k);
        double theta = own->frame.theta[0];
        for (int d = 1; d < plan->medium->velocity_dimension; d++)
            theta = fmin(theta, own->frame.theta[d]);
        ladders_add_table(ladders,
                          velocity_table_fine(arena, c->function, &shape, sqrt(own->order / theta)),
                          out);
        arena_release(arena);
    } else {
        ladders_add_gaussian(ladders, c, out);
    }
    for (size_t i = 0; i < ladders->size; i++)
        out[i] *= c->density;
}

static void start_expansion(struct arena *arena, const struct truncated_plan *plan,
                            const struct truncation *own, struct mode_expansion *expansion)
{
    struct ladder_plan wanted = plan_of(plan, own);
    const struct ladders *ladders = &expansion->ladders;
    expansion->ladders = ladders_new(arena, &wanted);
    size_t size = ladders->size;
    expansion->charge = plan->medium->components[own->first].charge;
    expansion->charge_to_mass = plan->medium->components[own->first].passive
                                    ? 0
                                    : expansion->charge / plan->medium->components[own->first].mass;
    expansion->sigma = own->sigma;
    expansion->equilibrium = NEW(arena, double complex, size);
    for (int copy = 0; copy < COPIES; copy++)
        expansion->copies[copy] = NEW(arena, double, 2 * size);
    struct arena *scratch = arena_new();
    double complex *part = NEW(scratch, double complex, size),
                   *shifted = NEW(scratch, double complex, size);
    for (int index = own->first; index < own->end; index++) {
        const struct component_ripple *ripple = &plan->ripple->components[index];
        memset(part, 0, size * sizeof *part);
        memset(shifted, 0, size * sizeof *part);
        project(plan, own, index, ladders, part);
        ladders_add_derivative(ladders, ripple->drift, part, shifted);
        for (size_t i = 0; i < size; i++) {
            double complex value = ripple->density * part[i] - shifted[i];
            expansion->equilibrium[i] += part[i];
            expansion->copies[0][i] += creal(value);
            expansion->copies[0][size + i] += cimag(value);
        }
    }
    arena_release(scratch);
}

/* The rate of change that a unit of one field gives to the state `f`. */
static void push_of(const struct truncated_response *response,
                    const struct mode_expansion *expansion, int field, const double complex *f,
                    double complex *moved, double complex *push)
{
    const struct ladders *ladders = &expansion->ladders;
    const double *axis = response->axes[field < B_FIRST ? field : field - B_FIRST + 1];
    double scale =
        -expansion->charge_to_mass / (field < B_FIRST ? 1 : response->medium->light_speed);
    if (field < B_FIRST)
        ladders_add_derivative(
            ladders, (double complex[3]){scale * axis[0], scale * axis[1], scale * axis[2]}, f,
            push);
    for (int d = 0; field >= B_FIRST && d < 3; d++) { /* component d of v x B */
        double across[3] = {0};
        double complex direction[3] = {0};
        across[(d + 1) % 3] = axis[(d + 2) % 3];
        across[(d + 2) % 3] = -axis[(d + 1) % 3];
        direction[d] = scale;
        memset(moved, 0, ladders->size * sizeof *moved);
        ladders_add_velocity(ladders, across, f, moved);
        ladders_add_derivative(ladders, direction, moved, push);
    }
}

/* From the equilibrium as the filter has left it by time t. */
static void find_pushes(struct truncated_response *response, struct mode_expansion *expansion,
                        double t)
{
    const struct ladders *ladders = &expansion->ladders;
    struct arena *scratch = arena_new();
    size_t size = ladders->size;
    double complex *f = NEW(scratch, double complex, size),
                   *moved = NEW(scratch, double complex, size),
                   *dense = NEW(scratch, double complex, size * response->field_count);
    double density = cabs(expansion->equilibrium[ladders_row(ladders, 0, 0)]),
           *left = NEW(scratch, double, ladders->order + 1);
    for (int degree = 0; degree <= ladders->order; degree++)
        left[degree] = expansion->sigma[degree] == 1
                           ? 1
                           : pow(expansion->sigma[degree], t / response->run_step);
    FOR_EACH_ROW (ladders, a, b)
        for (int n = 0; n < ladders_row_length(ladders, a, b); n++) {
            size_t i = ladders_row(ladders, a, b) + n;
            double square = squared_modulus(expansion->equilibrium[i]) / (density * density);
            f[i] = square > 1e-20 ? expansion->equilibrium[i] * left[a + b + n] : 0;
            expansion->erodes |= square > 1e-12 && expansion->sigma[a + b + n] != 1;
        }
    for (int field = 0; field < response->field_count; field++)
        push_of(response, expansion, field, f, moved, dense + field * size);
    size_t count = 0, *places = NEW(scratch, size_t, size);
    for (size_t i = 0; i < size * response->field_count; i++)
        if (dense[i % response->field_count * size + i / response->field_count] != 0 &&
            !(count && places[count - 1] == i / response->field_count))
            places[count++] = i / response->field_count;
    expansion->pushed_count = count;
    expansion->pushed =
        memcpy(NEW(response->pushes, size_t, count), places, count * sizeof *places);
    expansion->pushes = arena_alloc(response->pushes, count, sizeof *expansion->pushes);
    for (size_t i = 0; i < count; i++)
        for (int field = 0; field < response->field_count; field++)
            expansion->pushes[i][field] = dense[field * size + places[i]];
    arena_release(scratch);
}

/* At times that grow geometrically, as the filter wears the highest degrees first. */
static void renew_pushes(struct truncated_response *response)
{
    bool erodes = false;
    double next = 1.15 * response->t + 2 * response->step;
    arena_clear(response->pushes);
    for (int i = 0; i < response->count; i++) {
        find_pushes(response, &response->expansions[i], (response->t + next) / 2);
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
    *response = (struct truncated_response){
        arena_child(arena),
        plan->medium,
        vector_length(ripple->k),
        .count = plan->count,
        .field_count = plan->medium->light_speed > 0 ? RIPPLE_FIELDS : 1,
        .expansions = NEW(arena, struct mode_expansion, plan->count),
        .run_step = plan->run_step};
    mode_axes(ripple->k, plan->medium->magnetic, response->axes);
    for (int i = 3; i < 9; i++) {
        response->fields[0][i / 3] += ripple->electric[i % 3] * response->axes[i / 3][i % 3];
        response->fields[0][B_FIRST - 1 + i / 3] +=
            plan->medium->light_speed * ripple->magnetic[i % 3] * response->axes[i / 3][i % 3];
    }
    for (int i = 0; i < plan->count; i++)
        start_expansion(arena, plan, &plan->expansions[i], &response->expansions[i]);
    choose_step(response, plan);
    for (struct mode_expansion *e = response->expansions; e < response->expansions + plan->count;
         e++) {
        e->step_sigma = NEW(arena, double, e->ladders.order + 1);
        for (int degree = 0; degree <= e->ladders.order; degree++)
            e->step_sigma[degree] = pow(e->sigma[degree], response->step / response->run_step);
    }
    return response;
}

/* out = start + h (streaming and gyration of in) */
FHME_SIMD static void add_streaming(const struct ladders *ladders, double h, const double *start,
                                    const double *in, double *out)
{
    const double *roots = ladders->roots, *g = ladders->coupling;
    FOR_EACH_ROW (ladders, a, b)
        for (size_t part = 0; part < 2; part++) { /* the factor -i swaps the two */
            const double *from = in + (1 - part) * ladders->size;
            size_t row = ladders_row(ladders, a, b), to = part * ladders->size + row;
            const double *own = from + row, *below = from + ladders_row(ladders, a - 1, b),
                         *above = from + ladders_row(ladders, a + 1, b),
                         *left = from + ladders_row(ladders, a, b - 1),
                         *right = from + ladders_row(ladders, a, b + 1);
            double diagonal =
                       ladders->doppler + a * ladders->frequency[0] + b * ladders->frequency[1],
                   turning = ladders->frequency[2], factor = part ? -h : h, along = g[2];
            const double sides[4] = {g[0] * roots[a], g[0] * roots[a + 1], g[1] * roots[b],
                                     g[1] * roots[b + 1]};
            int length = ladders_row_length(ladders, a, b);
#pragma omp simd
            for (int n = 0; n < length; n++)
                out[to + n] =
                    start[to + n] +
                    factor * ((diagonal + n * turning) * own[n] + sides[0] * below[n] +
                              sides[1] * above[n] + sides[2] * left[n] + sides[3] * right[n] +
                              along * (roots[n] * own[n - 1] + roots[n + 1] * own[n + 1]));
        }
}

/* The same for one ladder alone, whose run may be so small that the general loop would show. */
FHME_SIMD static void add_lone_streaming(const struct ladders *ladders, double h,
                                         const double *start, const double *in, double *out)
{
    size_t row = ladders_row(ladders, 0, 0), size = ladders->size;
    const double *roots = ladders->roots, *real = in + row, *imaginary = real + size;
    double drift = h * ladders->doppler, along = h * ladders->coupling[2];
    int length = ladders_row_length(ladders, 0, 0);
#pragma omp simd
    for (int n = 0; n < length; n++) {
        double below = along * roots[n], above = along * roots[n + 1];
        out[row + n] = start[row + n] + drift * imaginary[n] + below * imaginary[n - 1] +
                       above * imaginary[n + 1];
        out[size + row + n] =
            start[size + row + n] - drift * real[n] - below * real[n - 1] - above * real[n + 1];
    }
}

static double complex coefficient(const struct mode_expansion *expansion, int copy, size_t place)
{
    const double *values = expansion->copies[copy];
    return __builtin_complex(values[place], values[expansion->ladders.size + place]);
}

static double complex current_of(const struct truncated_response *response, int copy,
                                 const double axis[3])
{
    double complex current = 0;
    for (const struct mode_expansion *e = response->expansions;
         e < response->expansions + response->count; e++) {
        const struct ladders *ladders = &e->ladders;
        size_t origin = ladders_row(ladders, 0, 0);
        const size_t firsts[3] = {ladders_row(ladders, 1, 0), ladders_row(ladders, 0, 1),
                                  origin + 1};
        current += e->charge * vector_dot(axis, ladders->drift) * coefficient(e, copy, origin);
        for (int j = 0; j < 3; j++)
            current += e->charge * coefficient(e, copy, firsts[j]) *
                       (axis[0] * ladders->velocity[0][j] + axis[1] * ladders->velocity[1][j] +
                        axis[2] * ladders->velocity[2][j]);
    }
    return current;
}

/* Sets what follows from the particles and B: E along k, or with fluid electrons all of E. */
static void solve_field(struct truncated_response *response, int copy)
{
    const struct medium *medium = response->medium;
    double complex charge = 0, *fields = response->fields[copy];
    for (const struct mode_expansion *e = response->expansions;
         e < response->expansions + response->count; e++)
        charge += e->charge * coefficient(e, copy, ladders_row(&e->ladders, 0, 0));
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
    for (struct mode_expansion *e = response->expansions;
         e < response->expansions + response->count; e++) {
        bool lone = e->ladders.top[0] + e->ladders.top[1] == 0;
        (lone ? add_lone_streaming : add_streaming)(&e->ladders, h, e->copies[0], e->copies[from],
                                                    e->copies[to]);
        for (size_t i = 0; i < e->pushed_count; i++) {
            double complex push = 0;
            for (int field = 0; field < response->field_count; field++)
                push += complex_product(e->pushes[i][field], in[field]);
            e->copies[to][e->pushed[i]] += h * creal(push);
            e->copies[to][e->ladders.size + e->pushed[i]] += h * cimag(push);
        }
    }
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

FHME_SIMD static void filter_into_state(struct mode_expansion *expansion, int from)
{
    const struct ladders *ladders = &expansion->ladders;
    FOR_EACH_ROW (ladders, a, b)
        for (size_t part = 0; part < 2; part++) {
            size_t row = part * ladders->size + ladders_row(ladders, a, b);
            const double *in = expansion->copies[from] + row,
                         *sigma = expansion->step_sigma + a + b;
            double *out = expansion->copies[0] + row;
            int length = ladders_row_length(ladders, a, b);
#pragma omp simd
            for (int n = 0; n < length; n++) /* subnormal numbers are slow */
                out[n] = fabs(in[n]) > 1e-100 ? in[n] * sigma[n] : 0;
        }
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
        filter_into_state(&response->expansions[i], from);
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
