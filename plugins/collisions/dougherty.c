#include "frequency.h"

struct dougherty {
    struct frequency frequency;
    double cross;
};

static const fhme_parameter parameters[] = {
    FREQUENCY_PARAMETERS,
    {FHME_REAL(struct dougherty, cross), "1", 0, 1e6,
     .help = "multiplies the rates between different species; 0 leaves them out"},
    {0},
};

/* A collision deflects a particle in proportion to its partner's share of their mass. */
static double cross_rate(const struct dougherty *self, const fhme_cell *cell, int of, int on)
{
    const fhme_species *const *species = self->frequency.host->species;
    return self->cross * frequency_at(&self->frequency, cell, of, on) * 2 * species[on]->mass /
           (species[of]->mass + species[on]->mass);
}

/* Both species relax to one drift and one temperature. Whatever the two rates, these are the only
 * ones at which the pair keeps its momentum and its energy. */
static void add_exchange(const struct dougherty *self, const fhme_cell *cell, int own, int other)
{
    const fhme_host *host = self->frequency.host;
    const fhme_moments *a = cell->species[own], *b = cell->species[other];
    double mass_a = host->species[own]->mass, mass_b = host->species[other]->mass;
    double rate = cross_rate(self, cell, own, other);
    double hits_a = a->density * rate, hits_b = b->density * cross_rate(self, cell, other, own);
    if (!(hits_a > 0 && hits_b > 0))
        return;
    double drag_a = mass_a * hits_a, drag_b = mass_b * hits_b, slip_squared = 0;
    fhme_term *term = cell->add(cell, FHME_FOKKER_PLANCK, rate);
    for (int d = 0; d < host->velocity_dimension; d++) {
        double slip = b->drift[d] - a->drift[d];
        term->drift[d] += slip * drag_b / (drag_a + drag_b);
        slip_squared += slip * slip;
    }
    double friction = drag_a * drag_b / (drag_a + drag_b) * slip_squared / host->velocity_dimension;
    double temperature = (drag_a * a->theta + drag_b * b->theta + friction) / (hits_a + hits_b);
    for (int d = 0; d < host->velocity_dimension; d++)
        term->theta[d] = temperature / mass_a;
}

/* Each species is dragged towards the other's drift. With that and this temperature, two
 * Maxwellians exchange both momentum and heat at the rates of Landau's operator. */
static void add_coulomb_exchange(const struct dougherty *self, const fhme_cell *cell, int own,
                                 int other)
{
    const fhme_host *host = self->frequency.host;
    const fhme_moments *a = cell->species[own], *b = cell->species[other];
    double mass_a = host->species[own]->mass, mass_b = host->species[other]->mass;
    /* Momentum is conserved only if the pair shares one frequency. */
    double shared = frequency_given(&self->frequency, cell, own) *
                    frequency_given(&self->frequency, cell, other);
    if (!(shared > 0))
        return;
    fhme_term *term =
        cell->add(cell, FHME_FOKKER_PLANCK,
                  self->cross * sqrt(shared) * coulomb_factor(host, cell, own, other));
    double spread = a->theta + b->theta;
    for (int d = 0; d < host->velocity_dimension; d++) {
        double slip = b->drift[d] - a->drift[d];
        term->drift[d] = b->drift[d];
        spread += slip * slip / host->velocity_dimension;
    }
    for (int d = 0; d < host->velocity_dimension; d++)
        term->theta[d] = spread * mass_b / (mass_a + mass_b);
}

static void collide(const void *instance, int species, const fhme_cell *cell)
{
    const struct dougherty *self = instance;
    cell->add(cell, FHME_FOKKER_PLANCK, frequency_at(&self->frequency, cell, species, species));
    for (int other = 0; other < self->frequency.host->species_count; other++)
        if (other != species && self->frequency.scaling == COULOMB)
            add_coulomb_exchange(self, cell, species, other);
        else if (other != species)
            add_exchange(self, cell, species, other);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_COLLISIONS,
    .description = "Friction and diffusion in velocity, within and between species. It conserves.",
    .parameters = parameters,
    .instance_size = sizeof(struct dougherty),
    .start = frequency_start,
    .collide = collide,
};
