/* A filter whose faults are chosen with -D. */
#include <fhme/plugin.h>

#ifndef ABI
#define ABI FHME_ABI_VERSION
#endif
#ifndef SIGMA
#define SIGMA 1
#endif
#ifndef KIND
#define KIND FHME_FILTER
#endif

static double sigma(const void *self, int degree, int order, double dt)
{
    (void)self, (void)degree, (void)order, (void)dt;
    return SIGMA;
}

FHME_PLUGIN = {.abi_version = ABI,
               .size = sizeof(fhme_plugin),
               .parameter_size = sizeof(fhme_parameter),
               .kind = KIND,
               .description = "A faulty filter.",
               .sigma = sigma};
