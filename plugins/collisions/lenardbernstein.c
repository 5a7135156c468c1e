#include "frequency.h"

struct bath {
    struct frequency frequency;
    double temperature, drift_x, drift_y, drift_z;
};

static const fhme_parameter parameters[] = {
    FREQUENCY_PARAMETERS,
    {FHME_REAL(struct bath, temperature), "auto", 1e-12, 1e12,
     .help = "of the bath; auto is each species' own at t = 0, averaged over the box"},
    {FHME_REAL(struct bath, drift_x), "0", .help = "the bath's velocity"},
    {FHME_REAL(struct bath, drift_y), "0", .help = "its y component"},
    {FHME_REAL(struct bath, drift_z), "0", .help = "its z component"},
    {0},
};

static int start(void *self, const fhme_host *host)
{
    const struct bath *bath = self;
    if ((host->velocity_dimension < 2 && bath->drift_y != 0) ||
        (host->velocity_dimension < 3 && bath->drift_z != 0))
        return host->fail(host,
                          "the bath drifts along an axis that a %dV problem lacks; remove the key",
                          host->velocity_dimension);
    return frequency_start(self, host);
}

static void collide(const void *self, int species, const fhme_cell *cell)
{
    const struct bath *bath = self;
    const fhme_host *host = bath->frequency.host;
    const double drift[3] = {bath->drift_x, bath->drift_y, bath->drift_z};
    fhme_term *term =
        cell->add(cell, FHME_FOKKER_PLANCK, frequency_at(self, cell, species, species));
    for (int d = 0; d < 3; d++) {
        term->drift[d] = drift[d];
        term->theta[d] = isnan(bath->temperature)
                             ? host->initial[species]->theta
                             : bath->temperature / host->species[species]->mass;
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description = "Friction and diffusion in velocity, against a bath that does not change.",
    .parameters = parameters,
    .instance_size = sizeof(struct bath),
    .start = start,
    .collide = collide,
    .reservoir = 1,
};
