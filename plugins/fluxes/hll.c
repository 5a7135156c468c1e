#include <fhme/plugin.h>

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* Bounding the speeds by zero folds HLL's two upwind cases into its middle one. */
FHME_SIMD static void faces(const void *self, const fhme_faces *batch)
{
    const fhme_faces f = *batch;
    (void)self;
#pragma omp simd
    for (size_t i = 0; i < f.count; i++) {
        double left = lesser(lesser(f.left_slowest[i], f.right_slowest[i]), 0);
        double right = greater(greater(f.left_fastest[i], f.right_fastest[i]), 0);
        double share = right / (right - left);
        f.left_flux[i] = share;
        f.right_flux[i] = 1 - share;
        f.left_state[i] = -left * share;
        f.right_state[i] = left * share;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FLUX,
    .description =
        "The paper's scheme: HLL fluxes and split Euler steps. First order, so diffusive.",
    .integrator = FHME_SPLIT_EULER,
    .poisson = FHME_POISSON_THREE_POINT,
    .halo = 1,
    .cfl = 0.45,
    .cfl_limit = 1,
    .faces = faces,
};
