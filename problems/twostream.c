#include <fhme/plugin.h>
#include <math.h>

struct beams {
    double k, amplitude, drift, thermal_speed;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct beams, k), "0.5", 1e-3, 1e3, .help = "the wavenumber"},
    {FHME_REAL(struct beams, amplitude), "1e-3", 0, 0.999, .help = "of the density's cosine"},
    {FHME_REAL(struct beams, drift), "1", 0, 1e3, .help = "the beams move at plus and minus this"},
    {FHME_REAL(struct beams, thermal_speed), "0.5", 1e-3, 1e3, .help = "of each beam"},
    {0},
};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    const struct beams *beams = self;
    (void)host;
    setup->dimension = 1;
    setup->length[0] = 2 * FHME_PI / beams->k;
    setup->wavevector[0] = beams->k;
    setup->species[0]->maxwellians = 2;
    setup->defaults = "grid.cells=64 moments.order=256 run.t_end=80";
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct beams *beams = self;
    (void)species;
    out->density = (1 + beams->amplitude * cos(beams->k * x[0])) / 2;
    out->drift[0] = component ? -beams->drift : beams->drift;
    out->theta = beams->thermal_speed * beams->thermal_speed;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description =
        "The two-stream instability in 1D1V: two equal beams, of mean density 1 together.",
    .parameters = parameters,
    .instance_size = sizeof(struct beams),
    .setup = setup,
    .maxwellian = maxwellian,
};
