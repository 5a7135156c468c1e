#include "diagnostics/diffusion.h"

#include "base/text.h"

#include <math.h>

static double rate_of_faces(const struct instance *flux, double speed, double phase, double dx)
{
    double slowest[2] = {-speed, -speed}, fastest[2] = {speed, speed}, weights[4];
    fhme_faces face = {sizeof face, 1,       slowest,     fastest,     slowest + 1,
                       fastest + 1, weights, weights + 1, weights + 2, weights + 3};
    flux->call->faces(flux->self, &face);
    return (*face.left_state - *face.right_state) * (1 - cos(phase)) / dx;
}

static double rate_of_stencil(const struct instance *flux, double speed, double phase, double dx)
{
    enum { COUNT = 8 }; /* a plugin may count on whole, aligned vectors */
    _Alignas(64) double wave[2 * HALO_LIMIT + 1][COUNT] = {{0}}, derivative[COUNT],
                                              rate[COUNT] = {0};
    const double *cells[2 * HALO_LIMIT + 1];
    for (int i = 0; i <= 2 * HALO_LIMIT; i++) {
        wave[i][0] = cos(phase * (i - HALO_LIMIT));
        cells[i] = wave[i];
    }
    fhme_stencil stencil = {sizeof stencil, COUNT, cells + HALO_LIMIT, dx, speed, derivative, rate};
    flux->call->stencil(flux->self, &stencil);
    return -rate[0];
}

double diffusion_rate(const struct instance *flux, const struct grid *grid, double speed,
                      const double k[3], double refinement)
{
    double rate = 0;
    for (int d = 0; d < grid->dimension; d++) {
        double dx = grid->dx[d] / refinement, phase = fabs(k[d]) * dx;
        if (flux->call->faces)
            rate += rate_of_faces(flux, speed, phase, dx);
        else if (flux->call->stencil)
            rate += rate_of_stencil(flux, speed, phase, dx);
        else if (flux->call->damping && phase > 0)
            rate += flux->call->damping(flux->self, phase, 0) * speed / dx;
    }
    return rate;
}

void diffusion_check(const struct instance *flux, const struct grid *grid, double speed,
                     const double k[3], double gamma, double duration)
{
    /* A rate that changes the wave by under 1% in the whole run is not worth resolving. */
    double scale = fmax(fabs(gamma), 0.01 / duration), refinement = 1;
    double rate = diffusion_rate(flux, grid, speed, k, 1);
    if (!isfinite(gamma) || !(rate > 0.02 * scale))
        return;
    while (refinement < 1e7 && diffusion_rate(flux, grid, speed, k, refinement) > 0.01 * scale)
        refinement *= 1.02;
    char cells[64];
    for (int d = 0, used = 0; d < grid->dimension; d++)
        used += snprintf(cells + used, sizeof cells - used, "%s%.0f", d ? "x" : "",
                         ceil(grid->cells[d] * refinement));
    warn(flux->warnings,
         "the diffusion of %s damps the wave at %.3g, against a rate of %.3g. To make that 1%% it "
         "would need --cells=%s%s",
         flux->plugin->name, rate, gamma, cells, grid->bounded ? "" : "; fourier.so has none");
}
