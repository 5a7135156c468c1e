#include <fhme/plugin.h>
#include <math.h>

struct collisions {
    double beta, gamma;
    int m0;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct collisions, beta), "36", 0, 1e6, .help = "the collision rate at degree M"},
    {FHME_REAL(struct collisions, gamma), "36", 0, 1e3, .help = "steepness; 0 with m0 = 2 is BGK"},
    {FHME_INTEGER(struct collisions, m0), "auto", 2, 2048,
     .help = "the highest degree left alone; auto is 2M/3, rounded up"},
    {0},
};

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct collisions *filter = self;
    if (degree <= (filter->m0 == FHME_AUTO ? (2 * order + 2) / 3 : filter->m0))
        return 1;
    return exp(-filter->beta * pow((double)degree / order, filter->gamma) * dt);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description =
        "The paper's artificial collision operator: time-consistent, and BGK at a limit.",
    .parameters = parameters,
    .instance_size = sizeof(struct collisions),
    .sigma = sigma,
};
