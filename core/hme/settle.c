/* The cell-by-cell work that ends a stage or a step. */
#include "base/team.h"
#include "hme/hme.h"

void settle_tile(struct moments *moments, double *state, const struct tile *tile)
{
    for (int lane = 0; lane < tile->count; lane++) {
        double *cell = state + tile->cell[lane] * moments->record.width;
        record_close(&moments->record, cell);
        moments->species->fluid[tile->cell[lane]] = record_fluid(&moments->record, cell);
    }
}

struct job {
    struct hme *hme;
    struct moments *moments;
    double kick;
};

/* A uniform acceleration only moves the frame. */
static void kick_cell(const struct record *record, double *cell, double *const *field, size_t index,
                      double scale)
{
    if (record->conservative)
        record_close(record, cell);
    for (int d = 0; d < record->basis->dimension; d++)
        cell[record->drift + d] += scale * field[d][index];
    record_open(record, cell);
}

static void settle_share(void *data, struct share share)
{
    const struct job *job = data;
    struct moments *moments = job->moments;
    const struct plasma *plasma = job->hme->plasma;
    const struct record *record = &moments->record;
    const struct kernels *kernels = job->hme->kernels;
    double scale = job->kick * moments->species->is->charge / moments->species->is->mass;
    struct survey survey = survey_empty();
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile =
            tile_at(NULL, index * kernels->lanes, plasma->grid->local_cells, kernels->lanes);
        size_t first = tile.cell[0], end = first + tile.count;
        for (size_t cell = first; job->kick != 0 && cell < end; cell++)
            kick_cell(record, moments->state + cell * record->width, plasma->field->total, cell,
                      scale);
        if (job->kick != 0 && record->uniform)
            kernels->reframe(record, moments->state, &tile, &record->frame,
                             hme_scratch(job->hme, share.thread));
        settle_tile(moments, moments->state, &tile);
        for (size_t cell = first; cell < end; cell++) {
            const struct fluid *fluid = &moments->species->fluid[cell];
            survey_add(&survey, cell, fluid, record->uniform ? &record->frame : fluid,
                       moments->largest_zero, record->basis->dimension);
        }
    }
    job->hme->surveys[share.thread] = survey;
}

void settle(struct hme *hme, struct moments *moments, double kick)
{
    struct plasma *plasma = hme->plasma;
    struct job job = {hme, moments, kick};
    for (int thread = 0; thread < plasma->threads; thread++)
        hme->surveys[thread] = survey_empty();
    team_run(plasma->threads, tiles_in(plasma->grid->local_cells, hme->kernels->lanes),
             settle_share, &job);
    moments->species->survey = survey_merge(hme->surveys, plasma->threads);
}

bool settle_check(const struct hme *hme, const struct moments *moments, double t,
                  struct error *error)
{
    const char *remedy = "Raise --order and --cells, lower --cfl, or use a stronger filter; "
                         "--solver=dvm suits cold beams and near-vacuum.";
    if (hme->plasma->scheme->frame == FRAME_LOCAL)
        remedy = "The local frame fails in strongly nonlinear flow; use --frame=auto.";
    if (hme->flux->cfl_limit > 0 && hme->plasma->scheme->cfl > hme->flux->cfl_limit)
        remedy = "The CFL number is above the flux's stability limit; lower --cfl.";
    return plasma_check(hme->plasma, moments->species, t, remedy, error);
}
