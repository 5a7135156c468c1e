#include "landau.h"

static const fhme_parameter parameters[] = {
    LANDAU_WAVENUMBER("kx", 0), LANDAU_WAVENUMBER("ky", 1), LANDAU_AMPLITUDE, {0}};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)host;
    setup->defaults = "grid.cells=16 moments.order=64 run.t_end=50";
    return landau_box(self, setup, 2, 2);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Landau damping in 2D2V: cos(kx x) cos(ky y), two wavelengths per axis.",
    .parameters = parameters,
    .instance_size = sizeof(struct landau),
    .setup = setup,
    .maxwellian = landau_maxwellian,
};
