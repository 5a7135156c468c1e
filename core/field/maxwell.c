/* Maxwell's equations, by FFT. Gauss's law gives the longitudinal E at every stage, so only the
 * transverse E and B are advanced; the box's mean counts as transverse. Between steps the state is
 * held on the cells, where a checkpoint can store it exactly for any number of ranks. */
#include "comm/comm.h"
#include "field/field.h"
#include "model/runge_kutta.h"

#include <math.h>

enum { E = FIELD_E, B = FIELD_B };

/* Of E and B, by axis: NULL for a component that does not exist. */
struct maxwell {
    double *cells[2][3]; /* the state between steps */
    double complex *now[2][3], *start[2][3], *sum[2][3], *current[3];
    int stages_taken; /* since the state was last on the cells */
};

static void allocate(struct field *field, struct arena *arena)
{
    struct maxwell *m = field->state = NEW(arena, struct maxwell, 1);
    size_t cells = field->model->grid.local_cells, modes = field->box->count;
    for (int d = 0; d < 3; d++) {
        if (d < field->model->velocity_dimension) {
            m->cells[E][d] = NEW(arena, double, cells);
            field->current[d] = NEW(arena, double, cells);
            m->current[d] = NEW(arena, double complex, modes);
        }
        if (model_has_magnetic_axis(field->model, d))
            m->cells[B][d] = field->magnetic[d] = NEW(arena, double, cells);
        for (int f = E; f <= B; f++)
            if (m->cells[f][d]) {
                m->now[f][d] = NEW(arena, double complex, modes);
                m->start[f][d] = NEW(arena, double complex, modes);
                m->sum[f][d] = NEW(arena, double complex, modes);
            }
        field->magnetic_modes[d] = m->now[B][d];
    }
}

static void gather(double complex *const of[3], size_t i, double complex v[3])
{
    for (int d = 0; d < 3; d++)
        v[d] = of[d] ? of[d][i] : 0;
}

/* Returns the squared size of what it removes. */
static double make_transverse(const struct poisson *poisson, size_t i, double complex v[3])
{
    const double *k = poisson->k[i];
    double complex along = k[0] * v[0] + k[1] * v[1] + k[2] * v[2];
    for (int d = 0; d < 3; d++)
        v[d] -= k[d] * poisson->per_square[i] * along;
    return squared_modulus(along) * poisson->per_square[i];
}

static void to_modes(const struct box_transform *box, const double *cells, double complex *modes)
{
    double scale = 1 / (double)box->grid->total_cells;
    box_forward(box, cells, modes);
    for (size_t i = 0; i < box->count; i++)
        modes[i] *= scale;
}

/* Takes the state from the cells. For E and B, `sums` gains the squares dropped and kept. */
static void load(struct field *field, double sums[2][2])
{
    struct maxwell *m = field->state;
    for (int f = E; f <= B; f++) {
        for (int d = 0; d < 3; d++)
            if (m->cells[f][d])
                to_modes(field->box, m->cells[f][d], m->now[f][d]);
        for (size_t i = 0; i < field->box->count; i++) {
            double complex v[3];
            gather(m->now[f], i, v);
            sums[f][0] += make_transverse(field->poisson, i, v);
            for (int d = 0; d < 3; d++) {
                sums[f][1] += squared_modulus(v[d]);
                if (m->cells[f][d])
                    m->now[f][d][i] = v[d];
            }
        }
    }
}

static void to_cells(struct field *field, int f)
{
    const struct maxwell *m = field->state;
    for (int d = 0; d < 3; d++)
        if (m->cells[f][d])
            box_backward(field->box, m->now[f][d], m->cells[f][d]);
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
    double sums[2][2] = {{0}}, dropped[2];
    load(field, sums);
    comm_sum(sums[0], 4);
    for (int f = E; f <= B; f++)
        dropped[f] = sums[f][0] > 0 ? sqrt(sums[f][0] / (sums[f][0] + sums[f][1])) : 0;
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
        load(field, (double[2][2]){{0}});
    for (int d = 0; d < field->model->velocity_dimension; d++)
        poisson_field(field->poisson, field->source, d, m->now[E][d], field->electric[d]);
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
    for (size_t i = 0; i < field->box->count; i++) {
        double complex now[2][3], current[3], rate[2][3];
        gather(m->now[E], i, now[E]);
        gather(m->now[B], i, now[B]);
        gather(m->current, i, current);
        make_transverse(field->poisson, i, current);
        curl(field->poisson->k[i], now[B], light_speed * light_speed, rate[E]);
        curl(field->poisson->k[i], now[E], -1, rate[B]);
        for (int f = E; f <= B; f++)
            for (int d = 0; d < 3; d++) {
                if (!m->cells[f][d])
                    continue;
                double complex change = dt * (f == E ? rate[E][d] - current[d] : rate[B][d]);
                double complex *start = &m->start[f][d][i], *sum = &m->sum[f][d][i];
                *start = stage ? *start : now[f][d];
                *sum = (stage ? *sum : 0) + rk4_tableau[stage].weight * change;
                m->now[f][d][i] = *start + (stage < 3 ? rk4_tableau[stage].reach * change : *sum);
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
    int axes = model->velocity_dimension;
    columns[E] = (struct field_column){'e', {true, axes > 1, axes > 2}};
    columns[B] = (struct field_column){'b', {axes > 2, axes > 2, axes > 1}};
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
