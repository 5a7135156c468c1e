/* Maxwell's equations, by FFT. Gauss's law gives the longitudinal E at every stage, so only the
 * transverse E and B are advanced; the box's mean counts as transverse. Between steps the state is
 * held on the cells, where a checkpoint can store it exactly for any number of ranks. */
#include "comm/comm.h"
#include "field/field.h"
#include "model/runge_kutta.h"

#include <math.h>

enum { E = FIELD_E, B = FIELD_B };

struct modes {
    double complex *of[2][3]; /* NULL for a component that does not exist */
};

struct maxwell {
    size_t count;
    double (*k)[3], *per_square; /* by mode; the second is 1 / k^2, or 0 */
    double *cells[2][3];         /* the state between steps */
    struct modes now, start, sum;
    double complex *current[3];
    int stages_taken; /* since the state was last on the cells */
};

static double complex *modes_like(struct arena *arena, const struct maxwell *m, const double *cells)
{
    return cells ? NEW(arena, double complex, m->count) : NULL;
}

static void allocate(struct field *field, struct arena *arena)
{
    const struct model *model = field->model;
    struct maxwell *m = field->state = NEW(arena, struct maxwell, 1);
    size_t cells = model->grid.local_cells;
    m->count = field->box->count;
    m->k = arena_alloc(arena, m->count, sizeof *m->k);
    m->per_square = NEW(arena, double, m->count);
    for (size_t i = 0; i < m->count; i++) {
        double square = 0;
        for (int d = 0; d < model->grid.dimension; d++) {
            m->k[i][d] = field->poisson->wavenumbers[d][i];
            square += m->k[i][d] * m->k[i][d];
        }
        m->per_square[i] = square > 0 ? 1 / square : 0;
    }
    for (int d = 0; d < 3; d++) {
        if (d < model->velocity_dimension) {
            m->cells[E][d] = NEW(arena, double, cells);
            field->current[d] = NEW(arena, double, cells);
            m->current[d] = NEW(arena, double complex, m->count);
        }
        if (model_has_magnetic_axis(model, d))
            m->cells[B][d] = field->magnetic[d] = NEW(arena, double, cells);
        for (int f = E; f <= B; f++) {
            m->now.of[f][d] = modes_like(arena, m, m->cells[f][d]);
            m->start.of[f][d] = modes_like(arena, m, m->cells[f][d]);
            m->sum.of[f][d] = modes_like(arena, m, m->cells[f][d]);
        }
        field->magnetic_modes[d] = m->now.of[B][d];
    }
}

static void gather(double complex *const of[3], size_t i, double complex v[3])
{
    for (int d = 0; d < 3; d++)
        v[d] = of[d] ? of[d][i] : 0;
}

/* Returns the squared size of what it removes. */
static double make_transverse(const struct maxwell *m, size_t i, double complex v[3])
{
    const double *k = m->k[i];
    double complex along = k[0] * v[0] + k[1] * v[1] + k[2] * v[2];
    for (int d = 0; d < 3; d++)
        v[d] -= k[d] * m->per_square[i] * along;
    return squared_modulus(along) * m->per_square[i];
}

static void to_modes(const struct box_transform *box, const double *cells, double complex *modes)
{
    double scale = 1 / (double)box->grid->total_cells;
    box_forward(box, cells, modes);
    for (size_t i = 0; i < box->count; i++)
        modes[i] *= scale;
}

/* Takes the state from the cells. `dropped` receives the longitudinal share of E and of B. */
static void load(struct field *field, double dropped[2])
{
    struct maxwell *m = field->state;
    double sums[2][2] = {{0}};
    for (int f = E; f <= B; f++) {
        for (int d = 0; d < 3; d++)
            if (m->cells[f][d])
                to_modes(field->box, m->cells[f][d], m->now.of[f][d]);
        for (size_t i = 0; i < m->count; i++) {
            double complex v[3];
            gather(m->now.of[f], i, v);
            sums[f][0] += make_transverse(m, i, v);
            for (int d = 0; d < 3; d++) {
                sums[f][1] += squared_modulus(v[d]);
                if (m->cells[f][d])
                    m->now.of[f][d][i] = v[d];
            }
        }
    }
    if (!dropped)
        return;
    comm_sum(sums[0], 4);
    for (int f = E; f <= B; f++)
        dropped[f] = sums[f][0] > 0 ? sqrt(sums[f][0] / (sums[f][0] + sums[f][1])) : 0;
}

static void to_cells(struct field *field, int f)
{
    const struct maxwell *m = field->state;
    for (int d = 0; d < 3; d++)
        if (m->cells[f][d])
            box_backward(field->box, m->now.of[f][d], m->cells[f][d]);
}

static bool initialise(struct field *field, struct error *error)
{
    const struct model *model = field->model;
    struct maxwell *m = field->state;
    bool ok = true;
    for (size_t cell = 0; ok && cell < model->grid.local_cells; cell++) {
        double x[3], given[2][3];
        grid_centre(&model->grid, cell, x);
        ok = model_initial_fields(model, x, given[E], given[B], error);
        for (int i = 0; i < 6; i++)
            if (m->cells[i / 3][i % 3])
                m->cells[i / 3][i % 3][cell] = given[i / 3][i % 3];
    }
    if (!comm_agree(ok, error))
        return false;
    double dropped[2];
    load(field, dropped);
    if (dropped[B] > 1e-4)
        return REFUSE(
            error,
            "the initial B has a divergence: %.2g%% of it points along its own wavevectors. "
            "Correct its formulas, or raise --cells if they are too fine for the grid",
            100 * dropped[B]);
    if (dropped[E] > 1e-4)
        warn(model->warnings,
             "%.3g%% of the initial E is longitudinal, and is replaced by what Gauss's law gives; "
             "perturb a density to set that part",
             100 * dropped[E]);
    to_cells(field, E);
    to_cells(field, B);
    return true;
}

static void solve(struct field *field)
{
    struct maxwell *m = field->state;
    /* Not in the stage itself, as the particles still need the B of its input. */
    if (m->stages_taken)
        to_cells(field, B);
    if (m->stages_taken == RK4_STAGES) {
        to_cells(field, E);
        m->stages_taken = 0;
    }
    if (!m->stages_taken)
        load(field, NULL);
    for (int d = 0; d < field->model->velocity_dimension; d++)
        poisson_field(field->poisson, field->source, d, m->now.of[E][d], field->electric[d]);
}

/* factor times i k x v. */
static void curl(const double k[3], const double complex v[3], double factor, double complex out[3])
{
    for (int d = 0; d < 3; d++) {
        double complex cross = k[(d + 1) % 3] * v[(d + 2) % 3] - k[(d + 2) % 3] * v[(d + 1) % 3];
        out[d] = __builtin_complex(-factor * cimag(cross), factor * creal(cross));
    }
}

static void runge_kutta_stage(struct field *field, int stage, double dt)
{
    struct maxwell *m = field->state;
    double light_speed = field->model->light_speed;
    for (int d = 0; d < field->model->velocity_dimension; d++)
        to_modes(field->box, field->current[d], m->current[d]);
    for (size_t i = 0; i < m->count; i++) {
        double complex now[2][3], current[3], rate[2][3];
        gather(m->now.of[E], i, now[E]);
        gather(m->now.of[B], i, now[B]);
        gather(m->current, i, current);
        make_transverse(m, i, current);
        curl(m->k[i], now[B], light_speed * light_speed, rate[E]);
        curl(m->k[i], now[E], -1, rate[B]);
        for (int f = E; f <= B; f++)
            for (int d = 0; d < 3; d++) {
                if (!m->cells[f][d])
                    continue;
                double complex change = dt * (f == E ? rate[E][d] - current[d] : rate[B][d]);
                double complex *start = &m->start.of[f][d][i], *sum = &m->sum.of[f][d][i];
                *start = stage ? *start : now[f][d];
                *sum = (stage ? *sum : 0) + rk4_tableau[stage].weight * change;
                m->now.of[f][d][i] =
                    *start + (stage < 3 ? rk4_tableau[stage].reach * change : *sum);
            }
    }
    m->stages_taken = stage + 1;
}

static void archive(struct field *field, struct archive *archive)
{
    static const char *const names[2][3] = {{"field/ex", "field/ey", "field/ez"},
                                            {"field/bx", "field/by", "field/bz"}};
    const struct maxwell *m = field->state;
    for (int i = 0; i < 6; i++)
        if (m->cells[i / 3][i % 3])
            archive->cells(archive, names[i / 3][i % 3], m->cells[i / 3][i % 3], 1, 1);
}

static double energy(const struct field *field, const double norms[FIELD_VECTORS])
{
    return pow(field->model->light_speed * norms[B], 2);
}

static void columns(const struct model *model, struct field_column columns[FIELD_VECTORS])
{
    for (int f = E; f <= B; f++)
        columns[f].letter = "eb"[f];
    for (int d = 0; d < 3; d++) {
        columns[E].along[d] = d < model->velocity_dimension;
        columns[B].along[d] = model_has_magnetic_axis(model, d);
    }
}

/* That of the shortest light wave, in the densest plasma and the strongest B. */
static double grid_frequency(const struct model *model, const struct profile *profile)
{
    double frequency = profile->peak_plasma_frequency;
    for (int d = 0; d < model->grid.dimension; d++) {
        int top = (model->grid.cells[d] - 1) / 2;
        frequency =
            hypot(frequency, model->light_speed * 2 * FHME_PI * top / model->grid.length[d]);
    }
    return frequency + profile->gyrofrequency;
}

const struct field_methods maxwell_methods = {
    .solve = solve,
    .energy = energy,
    .columns = columns,
    .plasma_step = 0.16, /* light never damps, so what RK4 takes from it adds up */
    .doubles_per_cell = 45,
    .allocate = allocate,
    .initialise = initialise,
    .archive = archive,
    .runge_kutta_stage = runge_kutta_stage,
    .grid_frequency = grid_frequency,
};
