#include <fhme/plugin.h>

/* The eighth-order central difference, and the eighth difference that makes it upwind. */
FHME_SIMD static void stencil(const void *self, const fhme_stencil *s)
{
    const double *l4 = s->cell[-4], *l3 = s->cell[-3], *l2 = s->cell[-2], *l1 = s->cell[-1];
    const double *r4 = s->cell[4], *r3 = s->cell[3], *r2 = s->cell[2], *r1 = s->cell[1];
    const double *centre = s->cell[0];
    double *derivative = s->derivative, *rate = s->rate;
    double per_dx = 1 / (840 * s->dx), viscosity = s->speed / (280 * s->dx);
    size_t count = s->count;
    (void)self;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        /* About the centre, so that a constant gives exactly zero and mass does not drift. */
        double twice = 2 * centre[i];
        double eighth = 56 * (r1[i] + l1[i] - twice) - 28 * (r2[i] + l2[i] - twice) +
                        8 * (r3[i] + l3[i] - twice) - (r4[i] + l4[i] - twice);
        /* Both sums come before a store, which would make the compiler load every cell again. */
        derivative[i] = per_dx * (672 * (r1[i] - l1[i]) - 168 * (r2[i] - l2[i]) +
                                  32 * (r3[i] - l3[i]) - 3 * (r4[i] - l4[i]));
        rate[i] += viscosity * eighth;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FLUX,
    .description = "Seventh-order upwind differences and RK4. Local, so it suits many MPI ranks.",
    .integrator = FHME_RK4,
    .poisson = FHME_POISSON_SPECTRAL,
    .halo = 4,
    .cfl = 1.4,
    .cfl_limit = 1.68,
    .stencil = stencil,
};
