/* A problem that gives f as a function, and its own external field. */
#include <fhme/plugin.h>
#include <math.h>

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)self, (void)host;
    setup->dimension = 1;
    setup->length[0] = 4 * FHME_PI;
    setup->species[0]->maxwellians = 0;
    return 0;
}

static double distribution(const void *self, int species, const double *x, const double *v)
{
    (void)self, (void)species, (void)x;
    return exp(-v[0] * v[0] / 2) / sqrt(2 * FHME_PI);
}

static void external_field(const void *self, const double *x, double t, double *field)
{
    (void)self;
    field[0] = 0.01 * cos(x[0] / 2 - t);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER, .kind = FHME_PROBLEM,         .description = "A driven Maxwellian.",
    .setup = setup,     .distribution = distribution, .external_field = external_field,
};
