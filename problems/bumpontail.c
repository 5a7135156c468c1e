#include <fhme/plugin.h>
#include <math.h>

struct bump {
    double k, amplitude, beam_density, beam_drift, beam_thermal_speed;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct bump, k), "0.3", 1e-3, 1e3, .help = "the wavenumber"},
    {FHME_REAL(struct bump, amplitude), "0.04", 0, 0.999, .help = "of the density's cosine"},
    {FHME_REAL(struct bump, beam_density), "0.1", 0, 1, .help = "the beam's share of the density"},
    {FHME_REAL(struct bump, beam_drift), "4.5", -1e3, 1e3, .help = "the beam's velocity"},
    {FHME_REAL(struct bump, beam_thermal_speed), "0.5", 1e-3, 1e3, .help = "the bulk's is 1"},
    {0},
};

enum { BULK, BEAM, COMPONENTS };

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)host;
    setup->defaults = "grid.cells=64 moments.order=256 run.t_end=60";
    setup->dimension = 1;
    setup->wavevector[0] = ((const struct bump *)self)->k;
    setup->length[0] = 2 * FHME_PI / setup->wavevector[0];
    setup->species[0]->maxwellians = COMPONENTS;
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct bump *bump = self;
    double share = component == BEAM ? bump->beam_density : 1 - bump->beam_density;
    (void)species;
    out->density = share * (1 + bump->amplitude * cos(bump->k * x[0]));
    if (component == BEAM) {
        out->drift[0] = bump->beam_drift;
        out->theta = bump->beam_thermal_speed * bump->beam_thermal_speed;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "The bump-on-tail instability in 1D1V: a weak beam through a plasma at rest.",
    .parameters = parameters,
    .instance_size = sizeof(struct bump),
    .setup = setup,
    .maxwellian = maxwellian,
};
