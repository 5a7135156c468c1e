/* A Runge-Kutta stage on a tile. The passes follow each other block by block, to stay in cache. */
#pragma once
#include "kernels/equations.h"
#include "kernels/update.h"

enum { STAGE_BLOCK = 64 };

static void update_block(const struct stage *stage, const struct tile *tile,
                         const struct slopes *slopes, vec *rates, size_t begin, size_t end)
{
    for (vec *group = rates; group < rates + (end - begin); group += LANES)
        transpose(group);
    for (int lane = 0; lane < tile->count; lane++)
        update_cell(stage, rates + lane, LANES, slopes->dissipation[lane],
                    tile->cell[lane] * stage->record->width, begin, end);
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

SPECIALISED void stage_tile(const struct stage *stage, const struct tile *tile,
                            const struct slopes *slopes, double *scratch, const int dimension,
                            const bool local)
{
    const struct record *record = stage->record;
    const struct basis basis = *record->basis;
    const size_t width = record->width, frame_start = basis.count / LANES * LANES;
    struct equations e = equations_in(scratch, width, dimension);
    const double *cells[LANES];
    vec force[3] = {0}, rates[STAGE_BLOCK];
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        cells[lane] = stage->in + tile->cell[lane] * width;
    load_inputs(&e, stage, cells, slopes, frame_start, width, dimension);
    read_factors(&e, stage, tile, force, dimension);
    const bool magnetised = dimension > 1 && stage->magnetised;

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
            rates[i - begin] = coefficient_rate(&e, &(struct place){.basis = &basis, .index = i},
                                                dimension, local);
        for (size_t j = begin; magnetised && j < last; j++)
            rates[j - begin] +=
                gyration(&e, &(struct place){.basis = &basis, .index = j}, dimension, local);
        for (; i < end; i++)
            rates[i - begin] = local ? conserved_rate(&e, record, i, force, dimension) : splat(0);
        if (local && !begin)
            rates[0] = density_rate(&e, record, dimension);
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
