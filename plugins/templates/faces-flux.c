/* A finite-volume flux to start from: Rusanov's, which the paper's split Euler steps advance.
 *     cc -O3 -shared -fPIC $(pkg-config --cflags fhme) faces-flux.c -o myflux.so
 *     fhme --problem=landau1d.so --flux=./myflux.so --cells=2000 */
#include <fhme/plugin.h>

/* Called for a batch of faces. The flux through each is the mean of its two sides' fluxes, less
 * half the jump in f times the fastest speed. */
FHME_SIMD static void faces(const void *self, const fhme_faces *batch)
{
    (void)self;
    for (size_t i = 0; i < batch->count; i++) {
        const double bounds[4] = {-batch->left_slowest[i], batch->left_fastest[i],
                                  -batch->right_slowest[i], batch->right_fastest[i]};
        double speed = 0;
        for (int j = 0; j < 4; j++)
            speed = bounds[j] > speed ? bounds[j] : speed;
        batch->left_flux[i] = batch->right_flux[i] = 0.5;
        batch->left_state[i] = speed / 2;
        batch->right_state[i] = -speed / 2;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FLUX,
    .description = "Rusanov's flux and split Euler steps.",
    .integrator = FHME_SPLIT_EULER,
    .poisson = FHME_POISSON_THREE_POINT,
    .halo = 1,
    .cfl = 0.45,
    .cfl_limit = 1,
    .faces = faces,
};
