#include "frequency.h"

struct ellipsoidal {
    struct frequency frequency;
    double prandtl;
};

static const fhme_parameter parameters[] = {
    FREQUENCY_PARAMETERS,
    {FHME_REAL(struct ellipsoidal, prandtl), "2/3", 0.6666, 10,
     .help = "the rate at which heat flux relaxes, over that of stress; 1 gives plain BGK"},
    {0},
};

/* Heat flux relaxes at the term's rate. The target leans against the stress, and so speeds that up
 * to the frequency. */
static void collide(const void *instance, int species, const fhme_cell *cell)
{
    const struct ellipsoidal *self = instance;
    const fhme_moments *own = cell->species[species];
    double rate = self->prandtl * frequency_at(&self->frequency, cell, species, species);
    double lean = 1 - 1 / self->prandtl;
    fhme_term *term = cell->add(cell, FHME_BGK, rate);
    for (int d = 0; d < 3; d++) {
        term->theta[d] += lean * (own->theta_along[d] - own->theta);
        term->theta_cross[d] = lean * own->theta_cross[d];
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description =
        "Ellipsoidal BGK: stress relaxes at the frequency, and heat flux at prandtl times it.",
    .parameters = parameters,
    .instance_size = sizeof(struct ellipsoidal),
    .start = frequency_start,
    .collide = collide,
};
