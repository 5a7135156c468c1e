#include "operators/primitives.h"

#include "base/team.h"
#include "operators/rows.h"

void primitives_of_tile(struct expansion *expansion, double *state, const struct tile *tile)
{
    for (int lane = 0; lane < tile->count; lane++) {
        double *cell = state + tile->cell[lane] * expansion->record.width;
        record_to_primitive(&expansion->record, cell);
        expansion->fluid[tile->cell[lane]] = record_fluid(&expansion->record, cell);
    }
}

struct job {
    const struct workspace *work;
    struct expansion *expansion;
    double *const *field; /* NULL for no acceleration */
    double scale;
};

/* A uniform acceleration only moves the frame. */
static void accelerate_cell(const struct job *job, size_t index)
{
    const struct record *record = &job->expansion->record;
    double *cell = expansion_cell(job->expansion, index);
    if (record->conservative)
        record_to_primitive(record, cell);
    for (int d = 0; d < record->basis->dimension; d++)
        cell[record->drift + d] += job->scale * job->field[d][index];
    record_to_conserved(record, cell);
}

static void update_share(void *data, struct share share)
{
    const struct job *job = data;
    struct expansion *expansion = job->expansion;
    const struct record *record = &expansion->record;
    struct extrema extrema = extrema_empty();
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = workspace_tile(job->work, index);
        size_t first = tile.cell[0], end = first + tile.count;
        for (size_t cell = first; job->field && cell < end; cell++)
            accelerate_cell(job, cell);
        if (job->field && record->uniform)
            job->work->kernels->reframe(record, expansion_state(expansion), &tile, record->stretch,
                                        workspace_scratch(job->work, share.thread));
        primitives_of_tile(expansion, expansion_state(expansion), &tile);
        for (size_t cell = first; cell < end; cell++)
            extrema_add(&extrema, cell, &expansion->fluid[cell],
                        record->uniform ? 0 : expansion->largest_zero, record->basis->dimension);
    }
    job->work->extrema[share.thread] = extrema;
}

void primitives_accelerate(const struct workspace *work, struct expansion *expansion,
                           double *const field[3], double dt)
{
    const fhme_species *species = expansion->species->is;
    struct job job = {work, expansion, field, dt * species->charge / species->mass};
    for (int thread = 0; thread < work->threads; thread++)
        work->extrema[thread] = extrema_empty();
    if (field && rows_are_current(expansion))
        rows_accelerate(work, expansion, field[0], job.scale);
    else
        team_run(work->threads, workspace_tiles(work), update_share, &job);
    expansion->extrema = extrema_merge(work->extrema, work->threads);
    const struct record *record = &expansion->record;
    for (int d = 0; record->uniform && d < record->basis->dimension; d++)
        expansion->extrema.speed[d] =
            fabs(record->frame.drift[d]) + expansion->largest_zero * sqrt(record->frame.theta[d]);
    expansion->spectrum_is_current = false;
}

void primitives_update(const struct workspace *work, struct expansion *expansion)
{
    primitives_accelerate(work, expansion, NULL, 0);
}
