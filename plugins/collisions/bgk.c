#include "frequency.h"

static const fhme_parameter parameters[] = {FREQUENCY_PARAMETERS, {0}};

static void collide(const void *self, int species, const fhme_cell *cell)
{
    cell->add(cell, FHME_BGK, frequency_at(self, cell, species, species));
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description = "Each species relaxes to its own Maxwellian, all moments at one rate.",
    .parameters = parameters,
    .instance_size = sizeof(struct frequency),
    .start = frequency_start,
    .collide = collide,
};
