#include <fhme/plugin.h>

static double sigma(const void *self, int degree, int order, double dt)
{
    (void)self, (void)degree, (void)order, (void)dt;
    return 1;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "No filter: the plain moment equations, which recur near t = 2 sqrt(M)/k.",
    .sigma = sigma,
};
