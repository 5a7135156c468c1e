/* One Runge-Kutta stage with a stencil flux. */
#include "base/team.h"
#include "comm/comm.h"
#include "hme/hme.h"

#include <string.h>

struct job {
    struct hme *hme;
    const struct stage *stage;
    struct moments *moments;
    bool close;
    size_t first, end; /* within the halo's order */
};

static void differentiate(const struct job *job, size_t cell, double *buffer, struct slopes *slopes,
                          int lane)
{
    const struct plasma *plasma = job->hme->plasma;
    const struct halo *halo = job->moments->halo;
    size_t width = job->moments->record.width;
    const double *cells[2 * HALO_LIMIT + 1];
    fhme_stencil stencil = {
        .size = sizeof stencil, .count = width, .cell = cells + halo->reach, .rate = buffer};
    slopes->dissipation[lane] = memset(buffer, 0, width * sizeof *buffer);
    for (int axis = 0; axis < plasma->grid->dimension; axis++) {
        for (int offset = -halo->reach; offset <= halo->reach; offset++)
            cells[halo->reach + offset] =
                halo_neighbour(halo, job->stage->in, width, cell, axis, offset);
        stencil.dx = plasma->grid->dx[axis];
        stencil.speed = job->moments->species->survey.speed[axis];
        slopes->derivative[axis][lane] = stencil.derivative = buffer + (axis + 1) * width;
        job->hme->flux->stencil(plasma->flux->self, &stencil);
    }
}

static void stage_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct hme *hme = job->hme;
    int lanes = hme->kernels->lanes;
    size_t per_lane = job->moments->record.width * (hme->plasma->grid->dimension + 1);
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile =
            tile_at(job->moments->halo->order, job->first + index * lanes, job->end, lanes);
        struct slopes slopes;
        for (int lane = 0; lane < lanes; lane++)
            differentiate(job, tile.cell[lane], hme_slopes(hme, share.thread) + lane * per_lane,
                          &slopes, lane);
        hme->kernels->stage(job->stage, &tile, &slopes, hme_scratch(hme, share.thread));
        if (job->close)
            settle_tile(job->moments, job->stage->out, &tile);
        if (!share.thread && job->end == job->moments->halo->interior)
            comm_progress(job->moments->halo->mailbox);
    }
}

void stencil_stage(struct hme *hme, const struct stage *stage, struct moments *moments, bool close)
{
    struct job job = {hme, stage, moments, close, 0, moments->halo->interior};
    halo_start(moments->halo, stage->in, moments->record.width);
    team_run(hme->plasma->threads, tiles_in(job.end, hme->kernels->lanes), stage_share, &job);
    halo_finish(moments->halo);
    job.first = job.end;
    job.end = hme->plasma->grid->local_cells;
    team_run(hme->plasma->threads, tiles_in(job.end - job.first, hme->kernels->lanes), stage_share,
             &job);
}
