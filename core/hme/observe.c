/* What diagnostics and snapshots read from the moment solver. */
#include "base/team.h"
#include "comm/comm.h"
#include "hme/hme.h"
#include "moments/hermite.h"

#include <string.h>

struct job {
    struct hme *hme;
    const struct moments *moments;
    size_t tiles, parts;
};

/* Sums over fixed parts of the grid, so that the total does not depend on the thread count. */
static void spectrum_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct hme *hme = job->hme;
    int lanes = hme->kernels->lanes;
    size_t degrees = job->moments->record.basis->order + 1;
    for (size_t part = share.begin; part < share.end; part++) {
        double *sums = memset(hme->partial_spectra + part * degrees, 0, degrees * sizeof *sums);
        for (size_t i = job->tiles * part / job->parts; i < job->tiles * (part + 1) / job->parts;
             i++) {
            struct tile tile = tile_at(NULL, i * lanes, hme->plasma->grid->local_cells, lanes);
            const double *spectra = hme->kernels->spectrum(
                &job->moments->record, job->moments->state, &tile, hme_scratch(hme, share.thread));
            for (int lane = 0; lane < tile.count; lane++)
                for (size_t degree = 0; degree < degrees; degree++)
                    sums[degree] += spectra[degree * lanes + lane];
        }
    }
}

const double *hme_spectrum(void *solver, int species, int *top)
{
    struct hme *hme = solver;
    const struct grid *grid = hme->plasma->grid;
    struct job job = {hme, &hme->moments[species], tiles_in(grid->local_cells, hme->kernels->lanes),
                      0};
    job.parts = job.tiles < SPECTRUM_PARTS ? job.tiles : SPECTRUM_PARTS;
    team_run(hme->plasma->threads, job.parts, spectrum_share, &job);
    *top = job.moments->record.basis->order;
    size_t degrees = *top + 1;
    memset(hme->spectrum, 0, degrees * sizeof *hme->spectrum);
    for (size_t part = 0; part < job.parts; part++)
        for (size_t degree = 0; degree < degrees; degree++)
            hme->spectrum[degree] += hme->partial_spectra[part * degrees + degree];
    for (size_t degree = 0; degree < degrees; degree++)
        hme->spectrum[degree] /= (double)grid->total_cells;
    comm_sum(hme->spectrum, degrees);
    return hme->spectrum;
}

void hme_heat_flux(void *solver, int species, size_t cell, double flux[3])
{
    const struct moments *moments = &((struct hme *)solver)->moments[species];
    record_heat_flux(&moments->record, moments->state + cell * moments->record.width, flux);
}

void hme_coefficients(void *solver, int species, size_t cell, double *values, struct fluid *frame)
{
    const struct moments *moments = &((struct hme *)solver)->moments[species];
    record_orthonormal(&moments->record, moments->state + cell * moments->record.width, values);
    *frame = moments->record.uniform ? moments->record.frame : moments->species->fluid[cell];
}

struct velocity_axis hme_velocity_axis(void *solver, int species)
{
    /* A basis function stays under exp(-xi^2/4), and oscillates at most at sqrt(M) + reach. */
    const double reach = 9;
    const struct hme *hme = solver;
    const struct record *record = &hme->moments[species].record;
    const struct survey *survey = &hme->plasma->species[species].survey;
    const struct fluid *low = record->uniform ? &record->frame : &survey->low;
    const struct fluid *high = record->uniform ? &record->frame : &survey->high;
    double first = low->drift[0] - reach * sqrt(high->theta);
    double width = high->drift[0] + reach * sqrt(high->theta) - first;
    double needed = width / sqrt(low->theta) * (sqrt(record->basis->order) + reach) / FHME_PI;
    int points = hme->plasma->scheme->snapshot_velocities;
    if (points == FHME_AUTO)
        points = 32 * (int)ceil(fmin(fmax(needed, 128), 8192) / 32);
    return (struct velocity_axis){points, first + width / points / 2, width / points};
}

/* Adds the part of `weight` f that does not integrate to zero over vy and vz. */
static void add_marginal(struct hme *hme, const struct record *record, const double *cell,
                         struct velocity_axis axis, double weight, double *f)
{
    const struct basis *basis = record->basis;
    double *c = hme->coefficients, speed = sqrt(cell[record->theta]), power = weight / speed;
    for (int n = 0; n <= basis->order; n++) {
        c[n] = cell[basis->degree_start[n]] * basis->to_orthonormal[basis->degree_start[n]] * power;
        power *= record->unit / (basis->unit_at_theta_1 * speed);
    }
    hermite_accumulate(c, basis->order, (axis.first - cell[record->drift]) / speed,
                       axis.spacing / speed, axis.points, f);
}

void hme_marginal(void *solver, int species, int plane, struct velocity_axis axis, double *f)
{
    struct hme *hme = solver;
    const struct moments *moments = &hme->moments[species];
    size_t cells = hme->plasma->grid->plane_cells;
    memset(f, 0, axis.points * sizeof *f);
    for (size_t cell = plane * cells; cell < (plane + 1) * cells; cell++)
        add_marginal(hme, &moments->record, moments->state + cell * moments->record.width, axis,
                     1 / (double)cells, f);
}
