/* Tabulates the filter for the kernels, and serves filters that depend on the state. */
#include "base/team.h"
#include "base/text.h"
#include "hme/hme.h"

#include <string.h>

static fhme_view view_of(const struct fluid *fluid, int order, double t, double dt,
                         const double *spectrum)
{
    return (fhme_view){.size = sizeof(fhme_view),
                       .t = t,
                       .dt = dt,
                       .order = order,
                       .density = fluid->density,
                       .theta = fluid->theta,
                       .spectrum = spectrum,
                       .drift = {fluid->drift[0], fluid->drift[1], fluid->drift[2]}};
}

static void spread_by_degree(const struct basis *basis, const double *by_degree, double *by_index)
{
    for (int degree = 0; degree <= basis->order; degree++)
        for (size_t i = basis->degree_start[degree]; i < basis->degree_start[degree + 1]; i++)
            by_index[i] = by_degree[degree];
}

bool filter_prepare(struct hme *hme, struct moments *moments, double t, double dt,
                    struct error *error)
{
    const struct instance *filter = moments->species->filter;
    const struct basis *basis = moments->record.basis;
    if (filter->call->observe) {
        int order;
        const double *spectrum = hme_spectrum(hme, (int)(moments - hme->moments), &order);
        struct fluid mean = plasma_mean(hme->plasma, moments->species);
        fhme_view box = view_of(&mean, order, t, dt, spectrum);
        filter->call->observe(filter->self, &box);
    } else if (dt == moments->sigma_step) {
        return true;
    }
    for (int degree = 0; degree <= basis->order; degree++) {
        double sigma = filter->call->sigma(filter->self, degree, basis->order, dt);
        moments->sigma_by_degree[degree] = sigma;
        if (!isfinite(sigma))
            return FAIL(error, t > 0 ? STATUS_BREAKDOWN : STATUS_BAD_INPUT,
                        "%s gives sigma = %g for degree %d at t = %g, dt = %g; correct the filter",
                        filter->plugin->name, sigma, degree, t, dt);
        if (sigma < 0 || sigma > 1)
            warn(filter->warnings, "%s gives sigma = %s, outside 0 to 1; see --check-filter",
                 filter->plugin->name, text_number(sigma).text);
        if (degree <= 2 && sigma != 1)
            warn(filter->warnings,
                 "%s damps degree %d, which breaks conservation; see --check-filter",
                 filter->plugin->name, degree);
    }
    /* A filter that adjusts itself cell by cell is applied after the step, not within it. */
    for (size_t i = filter->call->adjust ? 0 : basis->count; i < moments->record.width; i++)
        moments->sigma[i] = 1;
    if (!filter->call->adjust)
        spread_by_degree(basis, moments->sigma_by_degree, moments->sigma);
    moments->sigma_step = dt;
    return true;
}

struct job {
    struct hme *hme;
    struct moments *moments;
    double t, dt;
};

static void adjust_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct instance *filter = job->moments->species->filter;
    const struct record *record = &job->moments->record;
    int lanes = job->hme->kernels->lanes, order = record->basis->order;
    double *scratch = hme_scratch(job->hme, share.thread);
    /* The spectrum kernel leaves the second half of the scratch alone. */
    double *spectrum = scratch + job->hme->scratch_size / 2, *sigma = spectrum + order + 1,
           *factors = sigma + order + 1;
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = tile_at(NULL, index * lanes, job->hme->plasma->grid->local_cells, lanes);
        settle_tile(job->moments, job->moments->state, &tile);
        const double *spectra =
            job->hme->kernels->spectrum(record, job->moments->state, &tile, scratch);
        for (int lane = 0; lane < tile.count; lane++) {
            for (int degree = 0; degree <= order; degree++)
                spectrum[degree] = spectra[degree * lanes + lane];
            memcpy(sigma, job->moments->sigma_by_degree, (order + 1) * sizeof *sigma);
            fhme_view view = view_of(&job->moments->species->fluid[tile.cell[lane]], order, job->t,
                                     job->dt, spectrum);
            filter->call->adjust(filter->self, &view, sigma);
            spread_by_degree(record->basis, sigma, factors);
            double *cell = job->moments->state + tile.cell[lane] * record->width, poison = 0;
            for (size_t i = 0; i < record->basis->count; i++) {
                cell[i] *= factors[i];
                poison += 0 * cell[i];
            }
            job->moments->species->fluid[tile.cell[lane]].density = cell[0] += poison;
        }
    }
}

void filter_adjust(struct hme *hme, struct moments *moments, double t, double dt)
{
    struct job job = {hme, moments, t, dt};
    if (moments->species->filter->call->adjust)
        team_run(hme->plasma->threads,
                 tiles_in(hme->plasma->grid->local_cells, hme->kernels->lanes), adjust_share, &job);
}
