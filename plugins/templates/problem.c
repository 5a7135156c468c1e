/* A problem to start from: a Langmuir wave, launched by a wave in the drift.
 *     cc -shared -fPIC $(pkg-config --cflags fhme) problem.c -o myproblem.so
 *     fhme --problem=./myproblem.so */
#include <fhme/plugin.h>
#include <math.h>

struct problem {
    double k, amplitude;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct problem, k), "0.4", 1e-3, 1e3, .help = "the wavenumber"},
    {FHME_REAL(struct problem, amplitude), "1e-4", 0, 10, .help = "of the drift's sine"},
    {0},
};

/* The box and the default run. One species with one Maxwellian is preset. */
static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    const struct problem *problem = self;
    (void)host;
    setup->dimension = 1;
    setup->length[0] = 2 * FHME_PI / problem->k;
    setup->defaults = "grid.cells=16 moments.order=48 filter.name=hyper.so run.t_end=60";
    return 0;
}

/* The Maxwellian at x. It is preset to density 1, drift 0 and theta 1. */
static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct problem *problem = self;
    (void)species, (void)component;
    out->drift[0] = problem->amplitude * sin(problem->k * x[0]);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "A Langmuir wave, launched by a wave in the drift.",
    .parameters = parameters,
    .instance_size = sizeof(struct problem),
    .setup = setup,
    .maxwellian = maxwellian,
};
