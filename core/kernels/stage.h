/* The moment equations at a point, fused with a Runge-Kutta update and the filter.
 * docs/method.md derives them. The passes follow each other block by block, to stay in cache. */
#pragma once
#include "kernels/lanes.h"

enum { STAGE_BLOCK = 64 };

struct equations {
    vec *f, *slope[3];         /* the records and their derivatives */
    vec drift[3], theta, unit; /* the factors of a product with v, in stored units */
    vec drift_slope[3][3], theta_slope[3];
    vec by_lower[3], by_lower2; /* what the rate gains from f_{alpha-e_d} and f_{alpha-2e_d} */
    /* About each axis c, with a and b the next two: what the rate gains from f_{alpha-e_a+e_b},
     * from f_{alpha+e_a-e_b} and from f_{alpha-e_a-e_b}. */
    vec forward[3], backward[3], shear[3];
};

/* Adds what the moving frame contributes to the derivative of f. */
SPECIALISED void differentiate_frame(const struct equations *e, const struct basis *basis,
                                     size_t begin, size_t end, const int dimension)
{
    const int32_t *lower = basis->lower, *lower2 = basis->lower2;
    for (size_t i = begin; i < end; i++) {
        vec below[3], two_below = e->f[lower2[i * dimension]];
        UNROLLED
        for (int d = 0; d < dimension; d++)
            below[d] = e->f[lower[i * dimension + d]];
        UNROLLED
        for (int d = 1; d < dimension; d++)
            two_below += e->f[lower2[i * dimension + d]];
        UNROLLED
        for (int j = 0; j < dimension; j++) {
            vec slope = madd(e->theta_slope[j], two_below, e->slope[j][i]);
            UNROLLED
            for (int d = 0; d < dimension; d++)
                slope = madd(e->drift_slope[j][d], below[d], slope);
            e->slope[j][i] = slope;
        }
    }
}

/* Coefficient i of v.grad f. */
SPECIALISED vec streaming(const struct equations *e, const struct basis *basis, size_t i,
                          const int dimension)
{
    const int32_t *lower = basis->lower + i * dimension, *raise = basis->raise + i * dimension;
    const double *raised = basis->raised + i * dimension;
    vec below = e->slope[0][lower[0]], level = e->drift[0] * e->slope[0][i];
    vec above = raised[0] * e->slope[0][raise[0]];
    UNROLLED
    for (int j = 1; j < dimension; j++) {
        below += e->slope[j][lower[j]];
        level = madd(e->drift[j], e->slope[j][i], level);
        above = madd(splat(raised[j]), e->slope[j][raise[j]], above);
    }
    return madd(e->theta, below, madd(e->unit, above, level));
}

SPECIALISED vec coefficient_rate(const struct equations *e, const struct basis *basis, size_t i,
                                 const int dimension, const bool local)
{
    vec rate = -streaming(e, basis, i, dimension);
    UNROLLED
    for (int d = 0; d < dimension; d++)
        rate = madd(e->by_lower[d], e->f[basis->lower[i * dimension + d]], rate);
    if (!local)
        return rate;
    vec two_below = e->f[basis->lower2[i * dimension]];
    UNROLLED
    for (int d = 1; d < dimension; d++)
        two_below += e->f[basis->lower2[i * dimension + d]];
    return madd(e->by_lower2, two_below, rate);
}

/* The magnetic force on the velocity within the frame: a rotation, which keeps the degree, and a
 * shear where the frame is not round. */
SPECIALISED vec gyration(const struct equations *e, const struct basis *basis, size_t i,
                         const int dimension, const bool local)
{
    const int32_t *lower = basis->lower + i * dimension;
    const double *raised = basis->raised + i * dimension;
    vec rate = splat(0);
    UNROLLED
    for (int c = dimension == 2 ? 2 : 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        rate = madd(e->forward[c], raised[b] * e->f[basis->raise[lower[a] * dimension + b]], rate);
        rate = madd(e->backward[c], raised[a] * e->f[basis->raise[lower[b] * dimension + a]], rate);
        if (!local)
            rate = madd(e->shear[c], e->f[basis->lower[lower[a] * dimension + b]], rate);
    }
    return rate;
}

/* Adds the force on the frame's own drift to `force`. */
SPECIALISED void read_magnetic(struct equations *e, const struct stage *stage,
                               const struct tile *tile, vec *force, const int dimension)
{
    const struct record *record = stage->record;
    UNROLLED
    for (int c = dimension == 2 ? 2 : 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        vec frequency = splat(stage->fixed_magnetic[c]);
        for (int lane = 0; stage->magnetic[c] && lane < LANES; lane++)
            LANE(frequency, lane) += stage->magnetic[c][tile->cell[lane]];
        frequency *= stage->charge_to_mass;
        force[a] += frequency * e->f[record->drift + b];
        force[b] -= frequency * e->f[record->drift + a];
        double ratio = record->stretch[b] / record->stretch[a];
        e->forward[c] = frequency * ratio;
        e->backward[c] = frequency * (-1 / ratio);
        e->shear[c] =
            frequency * e->f[record->theta] * ((ratio - 1 / ratio) / (record->unit * record->unit));
    }
}

/* Flux form, so that sums over the box hold to rounding. Entries that record_to_primitive derives
 * get 0.
 */
SPECIALISED vec conserved_rate(const struct equations *e, const struct record *record, size_t i,
                               const vec *force, const int dimension)
{
    vec rate = splat(0);
    if (i == record->energy)
        for (int j = 0; j < dimension; j++)
            rate +=
                2 * e->f[record->momentum + j] * force[j] - e->slope[j][record->energy_flux + j];
    if (i >= record->momentum && i < record->energy) {
        int d = (int)(i - record->momentum);
        rate = e->f[0] * force[d];
        for (int j = 0; j < dimension; j++)
            rate -= e->slope[j][record_stress(record, j, d)];
    }
    return rate;
}

/* Updates entries [begin, end) of one cell. Returns NAN if a final value is not finite. */
SPECIALISED vec update_cell(const struct stage *stage, const vec *rates, const double *dissipation,
                            size_t offset, size_t begin, size_t end, const enum stage_kind kind)
{
    const double *in = stage->in + offset, *start = stage->base + offset, *sigma = stage->sigma;
    double *out = stage->out + offset, *carry = stage->carry ? stage->carry + offset : NULL;
    vec step = splat(stage->step), poison = splat(0);
    for (size_t i = begin; i < end; i += LANES, rates += LANES) {
        vec rate = dissipation ? *rates + load(dissipation + i) : *rates, base = load(start + i);
        size_t ahead = i + 2 * STAGE_BLOCK;
        prefetch(start + ahead);
        if (kind != STAGE_PLAIN && carry)
            prefetch(carry + ahead);
        if (dissipation)
            prefetch(out + ahead);
        if (kind == STAGE_FINAL) {
            vec earlier = carry ? (load(carry + i) + (load(in + i) - base)) * (1.0 / 3) : splat(0);
            vec value = (base + madd(step, rate, earlier)) * load(sigma + i);
            poison += value - value; /* NOLINT(misc-redundant-expression) */
            store(out + i, value);
            continue;
        }
        if (kind == STAGE_FOLD && carry)
            store(carry + i, madd(splat(2), load(in + i) - base, load(carry + i) - base));
        store(out + i, madd(step, rate, base));
    }
    return poison;
}

static void update_block(const struct stage *stage, const struct tile *tile,
                         const struct slopes *slopes, vec *rates, size_t begin, size_t end)
{
    for (vec *group = rates; group < rates + (end - begin); group += LANES)
        transpose(group);
    for (int lane = 0; lane < tile->count; lane++) {
        size_t offset = tile->cell[lane] * stage->record->width;
        const double *dissipation = slopes->dissipation[lane];
        if (stage->kind == STAGE_PLAIN) {
            update_cell(stage, rates + lane, dissipation, offset, begin, end, STAGE_PLAIN);
        } else if (stage->kind == STAGE_FOLD) {
            update_cell(stage, rates + lane, dissipation, offset, begin, end, STAGE_FOLD);
        } else {
            vec poison =
                update_cell(stage, rates + lane, dissipation, offset, begin, end, STAGE_FINAL);
            double sum = 0;
            UNROLLED
            for (int i = 0; i < LANES; i++)
                sum += LANE(poison, i);
            if (isnan(sum))
                stage->out[offset] = NAN;
        }
    }
}

/* Nothing varies along an axis that only velocity has. A stretched axis streams that much faster,
 * which its slope takes up. */
SPECIALISED void load_inputs(const struct equations *e, const struct stage *stage,
                             const double *const *cells, const struct slopes *slopes, size_t begin,
                             size_t end, const int dimension)
{
    load_tile(e->f, cells, begin, end);
    load_tile(e->slope[0], slopes->derivative[0], begin, end);
    UNROLLED
    for (int j = 1; j < dimension; j++) {
        double stretch = stage->record->stretch[j];
        if (j >= stage->space_dimension) {
            for (size_t i = begin; i < end; i++)
                e->slope[j][i] = splat(0);
            continue;
        }
        load_tile(e->slope[j], slopes->derivative[j], begin, end);
        for (size_t i = begin; stretch != 1 && i < end; i++)
            e->slope[j][i] *= stretch;
    }
}

SPECIALISED void read_frame(struct equations *e, const struct record *record, const vec *force,
                            const int dimension)
{
    double per_unit = 1 / record->unit;
    e->unit = splat(record->unit);
    e->theta = e->f[record->theta] * per_unit;
    UNROLLED
    for (int j = 0; j < dimension; j++) {
        e->drift[j] = e->f[record->drift + j] * (1 / record->stretch[j]);
        e->by_lower[j] = force[j] * (per_unit / record->stretch[j]);
        e->theta_slope[j] = e->slope[j][record->theta] * (per_unit * per_unit / 2);
        UNROLLED
        for (int d = 0; d < dimension; d++)
            e->drift_slope[j][d] = e->slope[j][record->drift + d] * per_unit;
    }
}

/* The local frame moves so as to keep f_{e_d} and the trace at zero; it absorbs the force. */
SPECIALISED void move_frame(struct equations *e, const struct basis *basis, const int dimension)
{
    vec per_density = 1 / e->f[0], trace = splat(0);
    UNROLLED
    for (int d = 0; d < dimension; d++) {
        e->by_lower[d] = streaming(e, basis, 1 + d, dimension) * per_density;
        trace += streaming(e, basis, basis_pair(basis, d, d), dimension);
    }
    e->by_lower2 = trace * per_density * (1.0 / dimension);
}

SPECIALISED void stage_tile(const struct stage *stage, const struct tile *tile,
                            const struct slopes *slopes, double *scratch, const int dimension,
                            const bool local)
{
    const struct record *record = stage->record;
    const struct basis basis = *record->basis;
    const size_t width = record->width, frame_start = basis.count / LANES * LANES;
    struct equations e = {.f = scratch_tile(scratch, width, 0)};
    const double *cells[LANES];
    vec force[3] = {0}, rates[STAGE_BLOCK];
    UNROLLED
    for (int j = 0; j < dimension; j++)
        e.slope[j] = scratch_tile(scratch, width, 1 + j);
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        cells[lane] = stage->in + tile->cell[lane] * width;
        UNROLLED
        for (int j = 0; j < dimension; j++)
            LANE(force[j], lane) = stage->charge_to_mass * stage->field[j][tile->cell[lane]];
    }
    load_inputs(&e, stage, cells, slopes, frame_start, width, dimension);
    const bool magnetised = dimension > 1 && stage->magnetised;
    if (magnetised)
        read_magnetic(&e, stage, tile, force, dimension);
    read_frame(&e, record, force, dimension);

    size_t loaded = 0, ready = 0;
    for (size_t begin = 0; begin < width; begin += STAGE_BLOCK) {
        size_t end = begin + STAGE_BLOCK < width ? begin + STAGE_BLOCK : width;
        size_t last = end < basis.count ? end : basis.count;
        /* The last coefficient has the furthest neighbour, unless that is past the top degree. */
        int32_t furthest = basis_raise(&basis, (int32_t)last - 1, dimension - 1);
        size_t needed = furthest == ABSENT ? basis.count : (size_t)furthest + 1;
        size_t wanted = needed < frame_start ? (needed + LANES - 1) / LANES * LANES : frame_start;
        load_inputs(&e, stage, cells, slopes, loaded, wanted, dimension);
        loaded = wanted;
        if (local)
            differentiate_frame(&e, &basis, ready, needed, dimension);
        ready = needed;
        if (local && !begin)
            move_frame(&e, &basis, dimension);

        size_t i = begin;
        for (; i < last; i++)
            rates[i - begin] = coefficient_rate(&e, &basis, i, dimension, local);
        for (size_t j = begin; magnetised && j < last; j++)
            rates[j - begin] += gyration(&e, &basis, j, dimension, local);
        for (; i < end; i++)
            rates[i - begin] = local ? conserved_rate(&e, record, i, force, dimension) : splat(0);
        if (local && !begin) {
            rates[0] = splat(0);
            UNROLLED
            for (int j = 0; j < dimension; j++)
                rates[0] -= e.slope[j][record->momentum + j];
        }
        update_block(stage, tile, slopes, rates, begin, end);
    }
}

static void run_stage(const struct stage *stage, const struct tile *tile,
                      const struct slopes *slopes, double *scratch)
{
    UNROLLED
    for (int dimension = 1; dimension <= 3; dimension++) {
        if (stage->record->basis->dimension != dimension)
            continue;
        if (stage->record->uniform)
            stage_tile(stage, tile, slopes, scratch, dimension, false);
        else
            stage_tile(stage, tile, slopes, scratch, dimension, true);
    }
}
