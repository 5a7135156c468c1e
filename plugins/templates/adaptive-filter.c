/* A filter that follows the run. It damps harder when the top degrees fill up, and harder still in
 * cells where the field is strong. It records its rate in the history, as filter_rate.
 *     cc -shared -fPIC $(pkg-config --cflags fhme) adaptive-filter.c -o myfilter.so -lm
 *     fhme --problem=twostream.so --filter=./myfilter.so */
#include <fhme/plugin.h>
#include <math.h>

struct filter {
    double least_rate, per_field;
    double rate; /* changes during the run */
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct filter, least_rate), "10", 0, 1e6, .help = "the damping rate at degree M"},
    {FHME_REAL(struct filter, per_field), "10", 0, 1e6, .help = "what a field of 1 adds to it"},
    {0},
};

static const char *const columns[] = {"rate", NULL};

static int start(void *self, const fhme_host *host)
{
    struct filter *filter = self;
    filter->rate = filter->least_rate;
    return FHME_HAS(fhme_host, host, initial) ? 0 : host->fail(host, "it needs fhme 1.1 or later");
}

/* What a checkpoint must keep. */
static size_t state(void *self, double **values)
{
    *values = &((struct filter *)self)->rate;
    return 1;
}

/* Called before each step, with the mean of the box. */
static void observe(void *self, const fhme_view *box)
{
    struct filter *filter = self;
    double top = sqrt(box->spectrum[box->order * 2 / 3] / box->spectrum[0]);
    filter->rate = filter->least_rate * (1 + 100 * top);
}

static double damping(double rate, int degree, int order, double dt)
{
    return degree <= 2 ? 1 : exp(-rate * dt * pow((double)degree / order, 12));
}

static double sigma(const void *self, int degree, int order, double dt)
{
    return damping(((const struct filter *)self)->rate, degree, order, dt);
}

/* Called for each cell after the step, on several threads at once. */
static void adjust(const void *self, const fhme_view *cell, double *factors)
{
    const struct filter *filter = self;
    double field = hypot(cell->field[0], hypot(cell->field[1], cell->field[2]));
    for (int degree = 0; degree <= cell->order; degree++)
        factors[degree] *= damping(filter->per_field * field, degree, cell->order, cell->dt);
}

static void record(void *self, const fhme_row *row, double *values)
{
    (void)row;
    values[0] = ((const struct filter *)self)->rate;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FILTER,
    .description = "Damping that grows with the top degrees' share, and with the local field.",
    .parameters = parameters,
    .instance_size = sizeof(struct filter),
    .start = start,
    .state = state,
    .sigma = sigma,
    .observe = observe,
    .adjust = adjust,
    .columns = columns,
    .record = record,
};
