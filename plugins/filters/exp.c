#include <fhme/plugin.h>
#include <math.h>

struct filter {
    double beta, gamma;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct filter, beta), "36", 0, 1e6, .help = "strength: sigma(M) = exp(-beta)"},
    {FHME_REAL(struct filter, gamma), "36", 1, 1e3, .help = "steepness"},
    {0},
};

static int start(void *self, const fhme_host *host)
{
    (void)self;
    host->warn(host, "this filter damps degrees 1 and 2, so it breaks conservation, if only "
                     "slightly at large M; hl.so does not");
    return 0;
}

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct filter *filter = self;
    (void)dt;
    return exp(-filter->beta * pow((double)degree / order, filter->gamma));
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "The plain exponential filter, exp(-beta (n/M)^gamma). It breaks conservation.",
    .parameters = parameters,
    .instance_size = sizeof(struct filter),
    .start = start,
    .sigma = sigma,
};
