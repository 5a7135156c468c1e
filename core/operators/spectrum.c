#include "operators/spectrum.h"

#include "base/team.h"
#include "comm/comm.h"

#include <string.h>

struct job {
    const struct workspace *work;
    const struct expansion *expansion;
    size_t tiles, parts;
};

/* Sums over fixed parts of the grid, so that the total does not depend on the thread count. */
static void spectrum_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct workspace *work = job->work;
    const struct record *record = &job->expansion->record;
    size_t degrees = record->basis->order + 1;
    for (size_t part = share.begin; part < share.end; part++) {
        double *sums = memset(work->partial_spectra + part * degrees, 0, degrees * sizeof *sums);
        for (size_t i = job->tiles * part / job->parts; i < job->tiles * (part + 1) / job->parts;
             i++) {
            struct tile tile = workspace_tile(work, i);
            const double *spectra =
                work->kernels->spectrum(record, expansion_state(job->expansion), &tile,
                                        workspace_scratch(work, share.thread));
            for (int lane = 0; lane < tile.count; lane++)
                for (size_t degree = 0; degree < degrees; degree++)
                    sums[degree] += spectra[degree * work->kernels->lanes + lane];
        }
    }
}

const double *spectrum_of(const struct workspace *work, struct expansion *expansion)
{
    double *spectrum = expansion->spectrum;
    if (expansion->spectrum_is_current)
        return spectrum;
    struct job job = {work, expansion, workspace_tiles(work), 0};
    job.parts = job.tiles < SPECTRUM_PARTS ? job.tiles : SPECTRUM_PARTS;
    team_run(work->threads, job.parts, spectrum_share, &job);
    size_t degrees = expansion->record.basis->order + 1;
    memset(spectrum, 0, degrees * sizeof *spectrum);
    for (size_t part = 0; part < job.parts; part++)
        for (size_t degree = 0; degree < degrees; degree++)
            spectrum[degree] += work->partial_spectra[part * degrees + degree];
    for (size_t degree = 0; degree < degrees; degree++)
        spectrum[degree] /= (double)work->grid->total_cells;
    comm_sum(spectrum, degrees);
    expansion->spectrum_is_current = true;
    return spectrum;
}

/* The ratio of the sums is the mean of sin^2 of half the phase per cell: 1/2 for mere noise, and 1
 * for the shortest wave. A flux without a symbol damps all that is under 8 cells long. */
bool spectrum_tail_is_at_grid_scale(const struct workspace *work, const struct expansion *expansion)
{
    const struct grid *grid = work->grid;
    const struct basis *basis = expansion->record.basis;
    const size_t strides[3] = {grid->plane_cells, grid->cells[2], 1};
    const int ends[3] = {grid->first_plane + grid->planes, grid->cells[1], grid->cells[2]};
    double *here = work->coefficients, *next = workspace_scratch(work, 0), sums[3][2] = {{0}};
    for (size_t cell = 0; cell < grid->local_cells; cell++) {
        int index[3];
        grid_indices(grid, cell, index);
        record_orthonormal(&expansion->record, expansion_cell(expansion, cell), here);
        for (int d = 0; d < 3; d++) {
            if (index[d] + 1 == ends[d])
                continue;
            record_orthonormal(&expansion->record, expansion_cell(expansion, cell + strides[d]),
                               next);
            for (size_t i = basis->degree_start[2 * basis->order / 3 + 1]; i < basis->count; i++) {
                sums[d][0] += (here[i] - next[i]) * (here[i] - next[i]);
                sums[d][1] += 2 * (here[i] * here[i] + next[i] * next[i]);
            }
        }
    }
    comm_sum(sums[0], 6);
    double limit = work->spectral ? 0.6 : 0.15;
    return sums[0][0] > limit * sums[0][1] || sums[1][0] > limit * sums[1][1] ||
           sums[2][0] > limit * sums[2][1];
}
