/* A flux to start from: third-order upwind differences.
 *     cc -O3 -shared -fPIC $(pkg-config --cflags fhme) flux.c -o myflux.so
 *     fhme --problem=landau1d.so --flux=./myflux.so --cells=64 */
#include <fhme/plugin.h>

struct flux {
    double dissipation;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct flux, dissipation), "1", 0, 1, .help = "1 is upwind, and 0 central"},
    {0},
};

/* Called for each cell and axis. A difference of fluxes, as here, conserves mass. */
FHME_SIMD static void stencil(const void *self, const fhme_stencil *s)
{
    const struct flux *flux = self;
    const double *const *cell = s->cell;
    double viscosity = flux->dissipation * s->speed / (12 * s->dx), per_dx = 1 / (12 * s->dx);
    for (size_t i = 0; i < s->count; i++) {
        double twice = 2 * cell[0][i];
        s->derivative[i] = per_dx * (8 * (cell[1][i] - cell[-1][i]) - (cell[2][i] - cell[-2][i]));
        s->rate[i] += viscosity *
                      (4 * (cell[1][i] + cell[-1][i] - twice) - (cell[2][i] + cell[-2][i] - twice));
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FLUX,
    .description = "Third-order upwind differences and RK4.",
    .parameters = parameters,
    .instance_size = sizeof(struct flux),
    .integrator = FHME_RK4,
    .poisson = FHME_POISSON_SPECTRAL,
    .halo = 2,
    .cfl = 1.4,
    .cfl_limit = 1.7,
    .stencil = stencil,
};
