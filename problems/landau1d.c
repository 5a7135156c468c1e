#include "landau.h"

static const fhme_parameter parameters[] = {LANDAU_WAVENUMBER("k", 0), LANDAU_AMPLITUDE, {0}};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)host;
    setup->defaults = "grid.cells=16 moments.order=80 run.t_end=100";
    return landau_box(self, setup, 1, 1);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Landau damping in 1D1V: one wavelength of a density cosine.",
    .parameters = parameters,
    .instance_size = sizeof(struct landau),
    .setup = setup,
    .maxwellian = landau_maxwellian,
};
