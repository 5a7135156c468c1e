#include <fhme/plugin.h>
#include <math.h>

struct hyper {
    int p;
    double factor, nu;
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct hyper, p), "auto", 3, 2048,
     .help = "the lowest degree damped, at most M; auto is 5, or M if that is less"},
    {FHME_REAL(struct hyper, factor), "3", 0, 1e6, .help = "nu over k u_th sqrt(M)"},
    {FHME_REAL(struct hyper, nu), "auto", 0, 1e9, .help = "the rate at degree M; replaces factor"},
    {0},
};

static int start(void *self, const fhme_host *host)
{
    struct hyper *filter = self;
    if (filter->p == FHME_AUTO)
        filter->p = host->order < 5 ? host->order : 5;
    if (filter->p > host->order)
        return host->fail(host, "filter.p = %d is above M = %d; lower it", filter->p, host->order);
    if (isnan(filter->nu))
        filter->nu = filter->factor * host->wavenumber * host->thermal_speed * sqrt(host->order);
    return 0;
}

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct hyper *filter = self;
    double rate = degree < filter->p ? 0 : filter->nu;
    for (int i = 0; i < filter->p; i++)
        rate *= (double)(degree - i) / (order - i);
    return exp(-rate * dt);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "Hypercollisions that absorb without reflecting. The best for linear rates.",
    .parameters = parameters,
    .instance_size = sizeof(struct hyper),
    .start = start,
    .sigma = sigma,
};
