/* Collisions to start from: the ellipsoidal BGK model, which has a Prandtl number of your choice.
 *     cc -shared -fPIC $(pkg-config --cflags fhme) collisions.c -o mycollisions.so
 *     fhme --problem=landau2d.so --collisions=./mycollisions.so */
#include <fhme/plugin.h>

struct collisions {
    double frequency, prandtl;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct collisions, frequency), "0.01", 0, 1e12,
     .help = "the rate at which stress relaxes"},
    {FHME_REAL(struct collisions, prandtl), "2/3", 0.6666, 1, .help = "1 gives plain BGK"},
    {0},
};

/* Called for each species in each cell. A new term aims at the species' own Maxwellian. */
static void collide(const void *self, int species, const fhme_cell *cell)
{
    const struct collisions *collisions = self;
    const fhme_moments *own = cell->species[species];
    fhme_term *term = cell->add(cell, FHME_BGK, collisions->frequency * collisions->prandtl);
    double lean = 1 - 1 / collisions->prandtl;
    for (int d = 0; d < 3; d++) {
        term->theta[d] += lean * (own->theta_along[d] - own->theta);
        term->theta_cross[d] = lean * own->theta_cross[d];
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description =
        "BGK with an ellipsoidal target, so that heat flux relaxes more slowly than stress.",
    .parameters = parameters,
    .instance_size = sizeof(struct collisions),
    .collide = collide,
};
