/* Boltzmann electrons, of density n0 exp(phi/T), where n0 is the mean charge density of the rest.
 * Their linear response is Poisson's screening, n0/T. What the exponential adds to that is moved
 * into the source, so that both models give E in the same way. */
#include "comm/comm.h"
#include "field/field.h"

#include <string.h>

static double temperature(const struct field *field)
{
    return field->model->electron_temperature;
}

/* The electrons' density beyond its linear part. */
static double excess_density(const struct field *field, double potential)
{
    double psi = potential / temperature(field);
    return field->poisson->screening * temperature(field) * (expm1(psi) - psi);
}

static double cell_sum(const struct field *field, const double *a, const double *b)
{
    double sum = 0;
    for (size_t cell = 0; cell < field->model->grid.local_cells; cell++)
        sum += a[cell] * b[cell];
    comm_sum(&sum, 1);
    return sum;
}

static double linear_energy(const struct field *field, const double norms[FIELD_VECTORS])
{
    const struct grid *grid = &field->model->grid;
    (void)norms;
    if (!field->model->self_consistent)
        return 0;
    return field->poisson->screening * (grid->cell_volume * (double)grid->total_cells) *
           poisson_mean_square_potential(field->poisson, field->source);
}

static void linear_allocate(struct field *field, struct arena *arena)
{
    field->state = NEW(arena, double, field->model->grid.local_cells);
}

/* Compares the field with that of the charge which the linear response leaves out. */
static void linear_check(const struct field *field, double t)
{
    const double largest_share = 0.02;
    const double least_potential =
        1e-3; /* over T. Below it the share is far smaller, or rounding */
    double *cells = field->state, peak = 0;
    poisson_potential(field->poisson, field->source, cells);
    for (size_t cell = 0; cell < field->model->grid.local_cells; cell++) {
        peak = fmax(peak, fabs(cells[cell]) / temperature(field));
        cells[cell] = excess_density(field, cells[cell]);
    }
    comm_max(&peak, 1);
    if (peak < least_potential || !field->model->self_consistent)
        return;
    box_forward(field->box, cells, field->box->scratch);
    if (!(poisson_mean_square_field(field->poisson, field->box->scratch) <=
          pow(largest_share, 2) * poisson_mean_square_field(field->poisson, field->source)))
        warn(field->model->warnings,
             "at t = %.3g the potential reaches %.2g times the electrons' temperature, so their "
             "linear response no longer holds, and the field is over %g%% off. Set "
             "field.electron_response = exponential",
             t, peak, 100 * largest_share);
}

const struct field_methods linear_boltzmann_methods = {.solve = electrostatic_solve,
                                                       .energy = linear_energy,
                                                       .columns = electrostatic_columns,
                                                       .plasma_step = ELECTROSTATIC_STEP,
                                                       .doubles_per_cell = 1,
                                                       .allocate = linear_allocate,
                                                       .check = linear_check};

/* All on the cells. Only the potential outlasts a solve, as the next one's first guess. */
struct newton {
    double *potential;
    double *guess, *change, *stiffness; /* the last is the density over T, less the screening */
    double *residual, *smoothed, *direction, *image;
};

static void allocate(struct field *field, struct arena *arena)
{
    struct newton *n = field->state = NEW(arena, struct newton, 1);
    double **arrays[] = {&n->potential, &n->guess,    &n->change,    &n->stiffness,
                         &n->residual,  &n->smoothed, &n->direction, &n->image};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = NEW(arena, double, field->model->grid.local_cells);
    field->source = NEW(arena, double complex, field->box->count);
}

/* The inverse of Poisson's linear operator, with the mean that its tables leave out. */
static double inverse_operator(const struct field *field, size_t entry)
{
    double factor = field->poisson->to_potential[entry];
    return factor > 0 ? factor
                      : 1 / (field->poisson->screening * (double)field->model->grid.total_cells);
}

/* Returns the squared size of `smoothed`, which is the error of a nearly linear potential. */
static double smooth_residual(const struct field *field, const struct newton *n)
{
    const struct box_transform *box = field->box;
    box_forward(box, n->residual, box->scratch);
    for (size_t i = 0; i < box->count; i++)
        box->scratch[i] *= inverse_operator(field, i);
    box_backward(box, box->scratch, n->smoothed);
    return cell_sum(field, n->smoothed, n->smoothed);
}

/* The mean of the charge is n0, so it cancels that of the electrons. */
static double find_residual(const struct field *field, const struct newton *n,
                            const double complex *charge)
{
    const struct box_transform *box = field->box;
    double cells = (double)box->grid->total_cells, screening = field->poisson->screening;
    box_forward(box, n->guess, box->scratch);
    for (size_t i = 0; i < box->count; i++)
        box->scratch[i] = ((box->weight[i] > 0 ? charge[i] : 0) -
                           box->scratch[i] / (inverse_operator(field, i) * cells)) /
                          cells;
    box_backward(box, box->scratch, n->residual);
    for (size_t cell = 0; cell < box->grid->local_cells; cell++) {
        double rise = screening * expm1(n->guess[cell] / temperature(field));
        n->stiffness[cell] = rise;
        n->residual[cell] -= rise * temperature(field) - screening * n->guess[cell];
    }
    return smooth_residual(field, n);
}

/* Conjugate gradients, with the linear response as the preconditioner. `image` is that operator on
 * the direction, which follows from the residuals without a transform. */
static void find_change(const struct field *field, const struct newton *n, double size, double goal)
{
    enum { MOST_ITERATIONS = 500 }; /* any number of them gives a change for the better */
    size_t cells = field->model->grid.local_cells;
    double before = INFINITY;
    for (size_t i = 0; i < cells; i++)
        n->change[i] = n->direction[i] = n->image[i] = 0;
    for (int iteration = 0; size > goal && iteration < MOST_ITERATIONS; iteration++) {
        double product = cell_sum(field, n->residual, n->smoothed), kept = product / before,
               curvature = 0;
        for (size_t i = 0; i < cells; i++) {
            n->direction[i] = n->smoothed[i] + kept * n->direction[i];
            n->image[i] = n->residual[i] + kept * n->image[i];
            curvature += n->direction[i] * (n->image[i] + n->stiffness[i] * n->direction[i]);
        }
        comm_sum(&curvature, 1);
        double length = product / curvature;
        for (size_t i = 0; i < cells; i++) {
            n->change[i] += length * n->direction[i];
            n->residual[i] -= length * (n->image[i] + n->stiffness[i] * n->direction[i]);
        }
        before = product;
        size = smooth_residual(field, n);
    }
}

/* Newton's method. The solution minimises a convex function, and a change that raises no potential
 * by more than T lowers it, so this converges from any guess. A guess that is good enough is left
 * as it is, so that a restart repeats its run. */
static bool converge(const struct field *field, const struct newton *n,
                     const double complex *charge)
{
    enum { MOST_ITERATIONS = 200 };
    const double tolerance = 1e-12; /* of phi/T: a thousand times what rounding leaves */
    const struct grid *grid = &field->model->grid;
    double unit = pow(temperature(field), 2) * (double)grid->total_cells,
           goal = tolerance * tolerance * unit;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double size = find_residual(field, n, charge), highest = temperature(field);
        if (!(size > goal)) /* a charge that is not finite is for the solver to report */
            return true;
        /* No closer than Newton's step itself will come. */
        find_change(field, n, size, fmax(goal / 4, size * fmin(size / unit, 0.01)));
        for (size_t cell = 0; cell < grid->local_cells; cell++)
            highest = fmax(highest, n->change[cell]);
        comm_max(&highest, 1);
        for (size_t cell = 0; cell < grid->local_cells; cell++)
            n->guess[cell] += temperature(field) / highest * n->change[cell];
    }
    return false;
}

static bool find_source(const struct field *field, const double complex *charge,
                        double complex *source)
{
    const struct newton *n = field->state;
    size_t cells = field->model->grid.local_cells;
    memcpy(n->guess, n->potential, cells * sizeof *n->guess);
    bool converged = converge(field, n, charge);
    for (size_t cell = 0; cell < cells; cell++)
        n->change[cell] = excess_density(field, n->guess[cell]);
    box_forward(field->box, n->change, field->box->scratch);
    for (size_t i = 0; i < field->box->count; i++)
        source[i] = charge[i] - field->box->scratch[i];
    return converged;
}

static void solve(struct field *field)
{
    const struct newton *n = field->state;
    memcpy(n->potential, n->guess, field->model->grid.local_cells * sizeof *n->guess);
    electrostatic_solve(field);
}

/* Twice the free energy, which is T (n ln(n/n0) - n + n0) in a unit of volume. */
static double energy(const struct field *field, const double norms[FIELD_VECTORS])
{
    const struct newton *n = field->state;
    double sum = 0;
    (void)norms;
    for (size_t cell = 0; field->model->self_consistent && cell < field->model->grid.local_cells;
         cell++) {
        double psi = n->potential[cell] / temperature(field);
        sum += psi + (psi - 1) * expm1(psi);
    }
    comm_sum(&sum, 1);
    return 2 * field->poisson->screening * pow(temperature(field), 2) *
           field->model->grid.cell_volume * sum;
}

static void archive(struct field *field, struct archive *archive)
{
    archive->cells(archive, "field/potential", ((struct newton *)field->state)->potential, 1, 1);
}

/* Gives the potential the mean at which the density is n0 where it is 0. */
static void meshes(const struct field *field, struct field_meshes *meshes)
{
    const struct newton *n = field->state;
    const struct grid *grid = &field->model->grid;
    double mean = 0;
    for (size_t cell = 0; cell < grid->local_cells; cell++)
        mean += n->potential[cell] / (double)grid->total_cells;
    comm_sum(&mean, 1);
    for (size_t cell = 0; cell < grid->local_cells; cell++)
        meshes->items[0].values[0][cell] += mean;
}

const struct field_methods exponential_boltzmann_methods = {.solve = solve,
                                                            .energy = energy,
                                                            .columns = electrostatic_columns,
                                                            .plasma_step = ELECTROSTATIC_STEP,
                                                            .doubles_per_cell = 9,
                                                            .allocate = allocate,
                                                            .archive = archive,
                                                            .find_source = find_source,
                                                            .meshes = meshes};
