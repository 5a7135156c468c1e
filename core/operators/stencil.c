#include "operators/stencil.h"

#include "base/team.h"
#include "comm/comm.h"
#include "operators/batch.h"
#include "operators/primitives.h"

#include <string.h>

struct job {
    const struct workspace *work;
    const struct stage *stage;
    struct expansion *expansion;
    bool with_primitives;
    size_t first, end; /* within the halo's order */
};

/* Piece by piece, so that the centre and the dissipation stay in the first cache for all axes. */
static void differentiate(const struct job *job, size_t cell, double *buffer, struct slopes *slopes,
                          int lane)
{
    enum { PIECE = 256 };
    const struct workspace *work = job->work;
    const struct halo *halo = job->expansion->halo;
    const size_t width = job->expansion->record.width;
    const int dimension = work->grid->dimension, reach = halo->reach;
    const double *cells[3][2 * HALO_LIMIT + 1];
    slopes->dissipation[lane] = buffer;
    for (int axis = 0; axis < dimension; axis++) {
        slopes->derivative[axis][lane] = buffer + (axis + 1) * width;
        for (int offset = -reach; offset <= reach; offset++)
            cells[axis][reach + offset] =
                halo_neighbour(halo, job->stage->in, width, cell, axis, offset);
    }
    for (size_t first = 0; first < width; first += PIECE) {
        fhme_stencil stencil = {.size = sizeof stencil,
                                .count = width - first < PIECE ? width - first : PIECE,
                                .rate = buffer + first};
        memset(stencil.rate, 0, stencil.count * sizeof *buffer);
        for (int axis = 0; axis < dimension; axis++) {
            stencil.cell = cells[axis] + reach;
            stencil.dx = work->grid->dx[axis];
            stencil.speed = job->expansion->extrema.speed[axis];
            stencil.derivative = buffer + (axis + 1) * width + first;
            work->flux->call->stencil(work->flux->self, &stencil);
            for (int i = 0; i <= 2 * reach; i++)
                cells[axis][i] += stencil.count;
        }
    }
}

static void stage_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct workspace *work = job->work;
    int lanes = batch_size(work, job->stage);
    size_t per_lane = job->expansion->record.width * (work->grid->dimension + 1);
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = batch_at(work, job->expansion->halo->order, job->first + index * lanes,
                                    job->end, lanes);
        struct slopes slopes;
        for (int lane = 0; lane < lanes; lane++)
            differentiate(job, tile.cell[lane],
                          workspace_slopes(work, share.thread) + lane * per_lane, &slopes, lane);
        batch_stage(work, job->stage, &tile, &slopes, share.thread);
        if (job->with_primitives)
            primitives_of_tile(job->expansion, job->stage->out, &tile);
        if (!share.thread && job->end == job->expansion->halo->interior)
            comm_progress(job->expansion->halo->mailbox);
    }
}

void stencil_stage(const struct workspace *work, const struct stage *stage,
                   struct expansion *expansion, bool with_primitives)
{
    struct job job = {work, stage, expansion, with_primitives, 0, expansion->halo->interior};
    int cells = batch_size(work, stage);
    halo_start(expansion->halo, stage->in, expansion->record.width);
    team_run(work->threads, tiles_in(job.end, cells), stage_share, &job);
    halo_finish(expansion->halo);
    job.first = job.end;
    job.end = work->grid->local_cells;
    team_run(work->threads, tiles_in(job.end - job.first, cells), stage_share, &job);
}
