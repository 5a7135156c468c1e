/* Collisions with whatever terms a test asks for: `count` alike, and then one of the other form. */
#include <fhme/plugin.h>
#include <math.h>

struct collisions {
    int form, count;
    double rate, drift, theta, other_rate, spoil_at;
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct collisions, form), "1", .help = "FHME_BGK, say"},
    {FHME_INTEGER(struct collisions, count), "1", .help = "how many such terms"},
    {FHME_REAL(struct collisions, rate), "1", .help = "of each"},
    {FHME_REAL(struct collisions, drift), "0", .help = "of the first, and of the next reversed"},
    {FHME_REAL(struct collisions, theta), "1", .help = "of each"},
    {FHME_REAL(struct collisions, other_rate), "0", .help = "towards the own Maxwellian"},
    {FHME_REAL(struct collisions, spoil_at), "1e9", .help = "when the drift stops being finite"},
    {0},
};

static void collide(const void *self, int species, const fhme_cell *cell)
{
    const struct collisions *c = self;
    (void)species;
    for (int i = 0; i < c->count; i++) {
        fhme_term *term = cell->add(cell, c->form, c->rate);
        term->drift[0] = cell->t >= c->spoil_at ? NAN : i % 2 ? -c->drift : c->drift;
        term->theta[0] = c->theta;
    }
    cell->add(cell, c->form == FHME_BGK ? FHME_FOKKER_PLANCK : FHME_BGK, c->other_rate);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description = "Terms to order.",
    .parameters = parameters,
    .instance_size = sizeof(struct collisions),
    .collide = collide,
    .reservoir = 1,
};
