#include <fhme/plugin.h>

struct diffuse {
    double temperature, drift_y, drift_z;
    const fhme_host *host;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct diffuse, temperature), "1", 1e-12, 1e12, .help = "of the wall"},
    {FHME_REAL(struct diffuse, drift_y), "0", -1e9, 1e9, .help = "the speed at which it slides"},
    {FHME_REAL(struct diffuse, drift_z), "0", -1e9, 1e9, .help = "the same along z"},
    {0},
};

static int start(void *self, const fhme_host *host)
{
    struct diffuse *diffuse = self;
    diffuse->host = host;
    int needed = diffuse->drift_z != 0 ? 3 : diffuse->drift_y != 0 ? 2 : 1;
    if (needed > host->velocity_dimension)
        return host->fail(host, "a wall that slides along %c needs problem.velocity_dimension = %d",
                          "xyz"[needed - 1], needed);
    return 0;
}

static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    const struct diffuse *diffuse = self;
    out->flux = wall->species[species]->flux;
    out->drift[1] = diffuse->drift_y;
    out->drift[2] = diffuse->drift_z;
    out->theta = diffuse->temperature / diffuse->host->species[species]->mass;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_BOUNDARY,
    .description = "A rough wall, which returns every particle at its own temperature and drift.",
    .parameters = parameters,
    .instance_size = sizeof(struct diffuse),
    .start = start,
    .rebound = rebound,
};
