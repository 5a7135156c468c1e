#include "landau.h"

static const fhme_parameter parameters[] = {LANDAU_WAVENUMBER("kx", 0),
                                            LANDAU_WAVENUMBER("ky", 1),
                                            LANDAU_WAVENUMBER("kz", 2),
                                            LANDAU_AMPLITUDE,
                                            {0}};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)host;
    setup->defaults = "grid.cells=8 moments.order=24 filter.name=hyper.so run.t_end=40";
    return landau_box(self, setup, 3, 1);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Landau damping in 3D3V: a product of cosines, one wavelength per axis.",
    .parameters = parameters,
    .instance_size = sizeof(struct landau),
    .setup = setup,
    .maxwellian = landau_maxwellian,
};
