/* A boundary to start from: a wall that absorbs, and emits secondary electrons.
 *     cc -shared -fPIC $(pkg-config --cflags fhme) boundary.c -o myboundary.so
 *     fhme sheath.ini --set boundary.upper.name=./myboundary.so
 */
#include <fhme/plugin.h>

struct boundary {
    double yield, temperature;
    const fhme_host *host;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct boundary, yield), "0.3", 0, 1,
     .help = "secondaries for each electron that arrives"},
    {FHME_REAL(struct boundary, temperature), "0.5", 1e-9, 1e9, .help = "of the secondaries"},
    {0},
};

static int start(void *self, const fhme_host *host)
{
    ((struct boundary *)self)->host = host;
    return 0;
}

/* Called for each species at each place on the wall. If it leaves `out` alone, the wall absorbs. */
static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    const struct boundary *boundary = self;
    const fhme_species *own = boundary->host->species[species];
    if (own->charge < 0) {
        out->flux = boundary->yield * wall->species[species]->flux;
        out->theta = boundary->temperature / own->mass;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_BOUNDARY,
    .description = "An absorbing wall that emits secondary electrons.",
    .parameters = parameters,
    .instance_size = sizeof(struct boundary),
    .start = start,
    .rebound = rebound,
};
