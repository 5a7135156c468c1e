#include "noise.h"

struct turbulence {
    double size, amplitude, temperature;
    int dimension, modes, seed;
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct turbulence, dimension), "2", 2, 3, .help = "of space"},
    {FHME_REAL(struct turbulence, size), "40", 1e-3, 1e6, .help = "of the box, along each axis"},
    {FHME_REAL(struct turbulence, amplitude), "0.33", 0, 10,
     .help = "the root mean square of B's variation, and of the flow"},
    {FHME_INTEGER(struct turbulence, modes), "3", 1, 16,
     .help = "the highest mode number that is stirred"},
    {FHME_INTEGER(struct turbulence, seed), "1", 0, 1e9, .help = "sets the phases"},
    {FHME_REAL(struct turbulence, temperature), "0.25", 1e-9, 1e9, .help = "of the ions"},
    {0},
};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    const struct turbulence *problem = self;
    if (!FHME_HAS(fhme_setup, setup, velocity_dimension))
        return host->fail(host, "it needs a later fhme");
    setup->dimension = problem->dimension;
    setup->velocity_dimension = 3;
    setup->length[0] = setup->length[1] = setup->length[2] = problem->size;
    setup->wavevector[0] = 2 * FHME_PI * problem->modes / problem->size;
    setup->species[0]->name = "ions";
    setup->defaults = "field.model=hybrid field.magnetic_z=1 field.electron_temperature=0.25 "
                      "field.hyper_resistivity=0.002 filter.name=hyper.so moments.order=8 "
                      "grid.cells=48 run.t_end=45 output.history_every=0.25";
    return 0;
}

/* Waves of one amplitude, each across both its wavevector and z, so that the sum has no divergence.
 */
static void stir(const struct turbulence *problem, uint64_t stream, const double *x, double *out)
{
    int top = problem->modes, depth = problem->dimension == 3, count = 0;
    double sum[2] = {0};
    for (int a = 0; a <= top; a++)
        for (int b = a ? -top : 1; b <= top; b++)
            for (int c = -depth; c <= depth && a * a + b * b <= top * top; c++, count++) {
                uint64_t bits = noise_mix(
                    noise_mix(2 * (uint64_t)problem->seed + stream + 0x9E3779B97F4A7C15U) +
                    (uint64_t)(a * 10000 + b * 100 + c));
                double turns = (a * x[0] + b * x[1] + c * x[2]) / problem->size +
                               (double)(bits >> 11) * 0x1p-53;
                double wave = cos(2 * FHME_PI * turns) / hypot(a, b);
                sum[0] -= b * wave;
                sum[1] += a * wave;
            }
    for (int d = 0; d < 2; d++)
        out[d] = problem->amplitude * sum[d] * sqrt(2.0 / count);
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct turbulence *problem = self;
    (void)species, (void)component;
    out->theta = problem->temperature;
    stir(problem, 0, x, out->drift);
}

static void initial_fields(const void *self, const double *x, fhme_fields *out)
{
    stir(self, 1, x, out->magnetic);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Decaying turbulence of kinetic ions across a guide field, from random phases.",
    .parameters = parameters,
    .instance_size = sizeof(struct turbulence),
    .setup = setup,
    .maxwellian = maxwellian,
    .initial_fields = initial_fields,
};
