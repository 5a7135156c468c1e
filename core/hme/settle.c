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
static void kick_cell(const struct job *job, size_t index)
{
    const struct record *record = &job->moments->record;
    const fhme_species *species = job->moments->species->is;
    double *cell = job->moments->state + index * record->width;
    double scale = job->kick * species->charge / species->mass;
    record_close(record, cell);
    for (int d = 0; d < record->basis->dimension; d++)
        cell[record->drift + d] += scale * job->hme->plasma->felt[d][index];
    record_open(record, cell);
}

static void settle_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct record *record = &job->moments->record;
    const struct kernels *kernels = job->hme->kernels;
    struct survey survey = survey_empty();
    size_t cells = job->hme->plasma->grid->local_cells;
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = tile_at(NULL, index * kernels->lanes, cells, kernels->lanes);
        for (int lane = 0; job->kick != 0 && lane < tile.count; lane++)
            kick_cell(job, tile.cell[lane]);
        if (job->kick != 0 && record->uniform)
            kernels->reframe(record, job->moments->state, &tile, &record->frame,
                             hme_scratch(job->hme, share.thread));
        settle_tile(job->moments, job->moments->state, &tile);
        for (int lane = 0; lane < tile.count; lane++) {
            const struct fluid *fluid = &job->moments->species->fluid[tile.cell[lane]];
            survey_add(&survey, tile.cell[lane], fluid, record->uniform ? &record->frame : fluid,
                       job->moments->largest_zero, record->basis->dimension);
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
    const struct settings *settings = &hme->plasma->config->settings;
    const char *remedy = "Raise --order and --cells, lower --cfl, or use a stronger filter; "
                         "--solver=dvm suits cold beams and near-vacuum.";
    if (settings->frame == FRAME_LOCAL)
        remedy = "The local frame fails in strongly nonlinear flow; use --frame=auto.";
    if (hme->flux->cfl_limit > 0 && settings->cfl > hme->flux->cfl_limit)
        remedy = "The CFL number is above the flux's stability limit; lower --cfl.";
    return plasma_check(hme->plasma, moments->species, t, remedy, error);
}
