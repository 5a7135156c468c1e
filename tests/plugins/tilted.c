/* Collisions with one term in 3V, whose target is fixed and has every cross term. */
#include <fhme/plugin.h>

struct collisions {
    int form, copies;
    double size;
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct collisions, form), "1", .help = "FHME_BGK, say"},
    {FHME_INTEGER(struct collisions, copies), "1", .help = "that share a rate of 1"},
    {FHME_REAL(struct collisions, size), "1", .help = "multiplies the cross terms"},
    {0},
};

static void collide(const void *self, int species, const fhme_cell *cell)
{
    const struct collisions *c = self;
    const double theta[3] = {1.1, 0.9, 1}, cross[3] = {0.1, -0.15, 0.2};
    (void)species;
    for (int i = 0; i < c->copies; i++) {
        fhme_term *term = cell->add(cell, c->form, 1.0 / c->copies);
        for (int d = 0; d < 3; d++) {
            term->drift[d] = 0.1 * d;
            term->theta[d] = theta[d];
            term->theta_cross[d] = c->size * cross[d];
        }
    }
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description = "A tilted target.",
    .parameters = parameters,
    .instance_size = sizeof(struct collisions),
    .collide = collide,
    .reservoir = 1,
};
