#include <fhme/plugin.h>
#include <math.h>

struct weibel {
    double k, amplitude, theta_x, theta_y;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct weibel, k), "1.25", 1e-3, 1e3, .help = "the wavenumber, along x"},
    {FHME_REAL(struct weibel, amplitude), "1e-4", 0, 1e3, .help = "of the cosine in B_z"},
    {FHME_REAL(struct weibel, theta_x), "2e-4", 1e-12, 1e6, .help = "the temperature along k"},
    {FHME_REAL(struct weibel, theta_y), "2.4e-3", 1e-12, 1e6, .help = "the temperature across k"},
    {0},
};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    const struct weibel *weibel = self;
    if (!FHME_HAS(fhme_setup, setup, velocity_dimension))
        return host->fail(host, "it needs fhme 1.1 or later");
    setup->dimension = 1;
    setup->velocity_dimension = 2;
    setup->length[0] = 2 * FHME_PI / weibel->k;
    setup->wavevector[0] = weibel->k;
    setup->species[0]->charge = -1;
    setup->defaults = "field.model=maxwell grid.cells=24 moments.order=48 run.t_end=400 "
                      "output.history_every=0.2";
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct weibel *weibel = self;
    (void)species, (void)component, (void)x;
    out->theta_along[0] = weibel->theta_x;
    out->theta_along[1] = weibel->theta_y;
}

static void initial_fields(const void *self, const double *x, fhme_fields *out)
{
    const struct weibel *weibel = self;
    out->magnetic[2] = weibel->amplitude * cos(weibel->k * x[0]);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description =
        "The Weibel instability in 1D2V: electrons that are hotter across k than along it.",
    .parameters = parameters,
    .instance_size = sizeof(struct weibel),
    .setup = setup,
    .maxwellian = maxwellian,
    .initial_fields = initial_fields,
};
