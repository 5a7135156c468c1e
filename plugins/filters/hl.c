#include <fhme/plugin.h>
#include <math.h>

struct hou_li {
    double beta, gamma;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct hou_li, beta), "36", 0, 1e6,
     .help = "strength per step, whatever its length"},
    {FHME_REAL(struct hou_li, gamma), "36", 1, 1e3, .help = "steepness"},
    {0},
};

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct hou_li *filter = self;
    (void)dt;
    if (3 * degree <= 2 * order)
        return 1;
    return exp(-filter->beta * pow((double)degree / order, filter->gamma));
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "Hou and Li's filter on the top third of the degrees. Its effect depends on dt.",
    .parameters = parameters,
    .instance_size = sizeof(struct hou_li),
    .sigma = sigma,
};
