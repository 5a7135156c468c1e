/* A filter that uses every hook: it remembers the run so far, and adjusts itself cell by cell. */
#include <fhme/plugin.h>
#include <math.h>

struct filter {
    double memory, fail_at, t;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct filter, fail_at), "1e9", .help = "when to spoil a coefficient"},
    {0},
};

static size_t state(void *self, double **values)
{
    *values = &((struct filter *)self)->memory;
    return 1;
}

static void observe(void *self, const fhme_view *box)
{
    ((struct filter *)self)->memory += box->dt;
}

static double sigma(const void *self, int degree, int order, double dt)
{
    const struct filter *filter = self;
    return degree <= 2 ? 1 : exp(-(2 + filter->memory) * dt * pow((double)degree / order, 6));
}

static void adjust(const void *self, const fhme_view *cell, double *factors)
{
    const struct filter *filter = self;
    factors[cell->order] *= cell->t >= filter->fail_at ? NAN : 1 / (1 + cell->density);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "A filter with state.",
    .parameters = parameters,
    .instance_size = sizeof(struct filter),
    .state = state,
    .sigma = sigma,
    .observe = observe,
    .adjust = adjust,
};
