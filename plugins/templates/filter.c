/* A filter to start from.
 *     cc -shared -fPIC $(pkg-config --cflags fhme) filter.c -o myfilter.so
 *     fhme --check-filter=./myfilter.so */
#include <fhme/plugin.h>
#include <math.h>

struct filter {
    double rate, power;
};

/* Name, default, range and help. Users write --set filter.rate=20. */
static const fhme_parameter parameters[] = {
    {FHME_REAL(struct filter, rate), "10", 0, 1e6, .help = "the damping rate at degree M"},
    {FHME_REAL(struct filter, power), "12", 1, 100, .help = "the steepness"},
    {0},
};

/* What the coefficients of one degree are multiplied by, after a step of length dt. */
static double sigma(const void *self, int degree, int order, double dt)
{
    const struct filter *filter = self;
    if (degree <= 2) /* mass, momentum and energy */
        return 1;
    return exp(-filter->rate * dt * pow((double)degree / order, filter->power));
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "Damping at a rate that grows as a power of the degree.",
    .parameters = parameters,
    .instance_size = sizeof(struct filter),
    .sigma = sigma,
};
