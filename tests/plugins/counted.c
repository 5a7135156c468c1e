/* A ring in 2D2V whose f is a sum of two products, and which says how often it was evaluated. */
#include <fhme/plugin.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_long evaluations;

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)self, (void)host;
    setup->dimension = 2;
    setup->length[0] = setup->length[1] = 2 * FHME_PI;
    return 0;
}

static double distribution(const void *self, int species, const double *x, const double *v)
{
    double square = v[0] * v[0] + v[1] * v[1];
    (void)self, (void)species;
    evaluations++;
    return (square * (1 + 0.1 * cos(x[0])) + 0.2 * v[0] * v[0] * sin(x[1])) * exp(-square) /
           FHME_PI;
}

static void stop(void *self)
{
    (void)self;
    fprintf(stderr, "evaluations: %ld\n", evaluations);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER, .kind = FHME_PROBLEM, .description = "Counts the evaluations of its f.",
    .stop = stop,       .setup = setup,       .distribution = distribution,
};
