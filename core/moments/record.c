#include "moments/record.h"

#include "moments/hermite.h"

#include <math.h>

size_t record_width(int dimension, int order, bool conservative, int lanes)
{
    size_t used = (size_t)basis_count(dimension, order) + dimension + 1;
    if (conservative)
        used += 2 * dimension + 1 + dimension * (dimension + 1) / 2;
    size_t multiple = lanes > 4 ? lanes : 4;
    /* An odd count of vectors spreads the cells of a line over the sets of the cache. */
    return ((used + multiple - 1) / multiple | (used > 200)) * multiple;
}

struct record record_make(const struct basis *basis, bool conservative, int lanes)
{
    size_t dimension = basis->dimension;
    struct record record = {
        .basis = basis, .conservative = conservative, .drift = basis->count, .stretch = {1, 1, 1}};
    record.width = record_width(basis->dimension, basis->order, conservative, lanes);
    record.uniform_width = record_width(basis->dimension, basis->order, false, lanes);
    record.theta = record.drift + dimension;
    record.momentum = record.theta + 1;
    record.energy = record.momentum + dimension;
    record.energy_flux = record.energy + 1;
    record.stress = record.energy_flux + dimension;
    return record;
}

void record_make_uniform(struct record *record, const struct frame *frame)
{
    record->uniform = true;
    record->conservative = false;
    record->width = record->uniform_width;
    record->frame = *frame;
    record->unit = hermite_unit(record->basis->order, frame->theta[0]);
    for (int d = 0; d < record->basis->dimension; d++)
        record->stretch[d] = sqrt(frame->theta[d] / frame->theta[0]);
}

void record_set_frame(const struct record *record, double *cell, const struct frame *frame)
{
    for (int d = 0; d < record->basis->dimension; d++)
        cell[record->drift + d] = frame->drift[d];
    cell[record->theta] = frame->theta[0];
}

void record_to_conserved(const struct record *record, double *cell)
{
    if (!record->conservative)
        return;
    double square = record->basis->dimension * cell[record->theta];
    for (int d = 0; d < record->basis->dimension; d++) {
        double drift = cell[record->drift + d];
        cell[record->momentum + d] = cell[0] * drift;
        square += drift * drift;
    }
    cell[record->energy] = cell[0] * square;
}

/* The second moment about the frame's drift. */
static double pressure(const struct record *record, const double *cell, int a, int b)
{
    double deviation = record->unit * record->unit * cell[basis_pair(record->basis, a, b)];
    return record->stretch[a] * record->stretch[b] *
           (a == b ? cell[0] * cell[record->theta] + 2 * deviation : deviation);
}

/* The integral of |c|^2 c_axis f, with c the velocity in the frame. */
static double third_moment(const struct record *record, const double *cell, int axis)
{
    const struct basis *basis = record->basis;
    double sum = 0, weights = 0;
    for (int d = 0; d < basis->dimension; d++) {
        double square = record->stretch[d] * record->stretch[d];
        sum +=
            square * (d == axis ? 6 : 2) * cell[basis_raise(basis, basis_pair(basis, d, d), axis)];
        weights += square * (d == axis ? 3 : 1);
    }
    return record->stretch[axis] * record->unit *
           (record->unit * record->unit * sum + weights * cell[record->theta] * cell[1 + axis]);
}

static void derive_fluxes(const struct record *record, double *cell)
{
    int dimension = record->basis->dimension;
    double *drift = cell + record->drift, variance = cell[record->energy] / cell[0];
    for (int d = 0; d < dimension; d++) {
        drift[d] = cell[record->momentum + d] / cell[0];
        variance -= drift[d] * drift[d];
    }
    cell[record->theta] = variance / dimension;
    for (int axis = 0; axis < dimension; axis++) {
        double flux = drift[axis] * cell[record->energy] + third_moment(record, cell, axis);
        for (int d = 0; d < dimension; d++) {
            double thermal = pressure(record, cell, axis, d);
            flux += 2 * drift[d] * thermal;
            cell[record_stress(record, axis, d)] =
                cell[record->momentum + axis] * drift[d] + thermal;
        }
        cell[record->energy_flux + axis] = flux;
    }
}

void record_to_primitive(const struct record *record, double *cell)
{
    if (record->uniform) {
        record_set_frame(record, cell, &record->frame);
        return;
    }
    int last = record->basis->dimension - 1;
    double trace = 0;
    for (int d = 0; d <= last; d++)
        cell[1 + d] = 0;
    for (int d = 0; d < last; d++)
        trace += cell[basis_pair(record->basis, d, d)];
    cell[basis_pair(record->basis, last, last)] = -trace;
    if (record->conservative)
        derive_fluxes(record, cell);
}

void record_add_momentum_flux(const struct record *record, const double *cell, double flux[3][3])
{
    const double *drift = cell + record->drift;
    for (int a = 0; a < record->basis->dimension; a++)
        for (int b = 0; b < record->basis->dimension; b++)
            flux[a][b] += pressure(record, cell, a, b) + cell[0] * drift[a] * drift[b] +
                          record->unit * (drift[a] * record->stretch[b] * cell[1 + b] +
                                          drift[b] * record->stretch[a] * cell[1 + a]);
}

void record_add_heat_flux(const struct record *record, const double *cell, const double drift[3],
                          double flux[3])
{
    int dimension = record->basis->dimension;
    double shift[3], momentum[3], square = 0, along = 0, trace = 0;
    for (int d = 0; d < dimension; d++) {
        shift[d] = drift[d] - cell[record->drift + d];
        momentum[d] = record->unit * record->stretch[d] * cell[1 + d];
        square += shift[d] * shift[d];
        along += shift[d] * momentum[d];
        trace += pressure(record, cell, d, d);
    }
    for (int axis = 0; axis < dimension; axis++) {
        double moment = third_moment(record, cell, axis) + square * momentum[axis] +
                        shift[axis] * (2 * along - trace - cell[0] * square);
        for (int d = 0; d < dimension; d++)
            moment -= 2 * shift[d] * pressure(record, cell, axis, d);
        flux[axis] += moment / 2;
    }
}

void record_orthonormal(const struct record *record, const double *cell, double *coefficients)
{
    const struct basis *basis = record->basis;
    double ratio = record->unit / (basis->unit_at_theta_1 * sqrt(cell[record->theta])), power = 1;
    for (int degree = 0; degree <= basis->order; degree++) {
        for (size_t i = basis->degree_start[degree]; i < basis->degree_start[degree + 1]; i++)
            coefficients[i] = cell[i] * basis->to_orthonormal[i] * power;
        power *= ratio;
    }
}

struct load record_load(const struct record *record, const double *coefficients)
{
    struct load load = {coefficients[0]};
    for (int d = 0; d < record->basis->dimension; d++) {
        double unit = record->unit * record->stretch[d], drift = record->frame.drift[d],
               shift = unit * coefficients[1 + d];
        load.momentum[d] = drift * load.particles + shift;
        load.energy += (record->frame.theta[d] + drift * drift) * load.particles +
                       2 * drift * shift +
                       2 * unit * unit * coefficients[basis_pair(record->basis, d, d)];
    }
    return load;
}
