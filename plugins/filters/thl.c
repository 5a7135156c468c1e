#include <fhme/plugin.h>
#include <math.h>

struct thl {
    double beta, gamma, t0;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct thl, beta), "36", 0, 1e6, .help = "strength: sigma(M) = exp(-beta)"},
    {FHME_REAL(struct thl, gamma), "36", 1, 1e3, .help = "steepness"},
    {FHME_REAL(struct thl, t0), "1", 1e-9, 1e9, .help = "the time scale that dt is measured in"},
    {0},
};

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct thl *filter = self;
    if (3 * degree <= 2 * order)
        return 1;
    double height = pow((double)degree / order, filter->gamma);
    return exp(-filter->beta * height * pow(dt / filter->t0, 1 - height));
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "The paper's quasi time-consistent filter (T-HL). The best for trapping.",
    .parameters = parameters,
    .instance_size = sizeof(struct thl),
    .sigma = sigma,
};
