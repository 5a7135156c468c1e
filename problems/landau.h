/* What the three Landau problems share: a Maxwellian whose density is a product of cosines. */
#pragma once
#include <fhme/plugin.h>
#include <math.h>

struct landau {
    double k[3], amplitude;
};

#define LANDAU_WAVENUMBER(key, axis)                                                               \
    {                                                                                              \
        .name = (key), .type = FHME_TYPE_REAL, .offset = offsetof(struct landau, k[axis]), "0.3",  \
        1e-3, 1e3, .help = "the wavenumber"                                                        \
    }
#define LANDAU_AMPLITUDE                                                                           \
    {                                                                                              \
        FHME_REAL(struct landau, amplitude), "1e-3", 0, 0.999, .help = "of the density's cosine"   \
    }

static inline int landau_box(const struct landau *wave, fhme_setup *setup, int dimension,
                             int wavelengths)
{
    setup->dimension = dimension;
    for (int d = 0; d < dimension; d++) {
        setup->length[d] = wavelengths * 2 * FHME_PI / wave->k[d];
        setup->wavevector[d] = wave->k[d];
    }
    return 0;
}

static inline void landau_maxwellian(const void *self, int species, int component, const double *x,
                                     fhme_maxwellian *out)
{
    const struct landau *wave = self;
    (void)species, (void)component;
    out->density = 1 + wave->amplitude * cos(wave->k[0] * x[0]) * cos(wave->k[1] * x[1]) *
                           cos(wave->k[2] * x[2]);
}
