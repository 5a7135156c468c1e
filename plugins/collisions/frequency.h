/* The collision frequency that the stock operators share: a formula in x for all species, which a
 * section [collisions.NAME] replaces for one. */
#pragma once
#include <fhme/plugin.h>
#include <math.h>
#include <string.h>

enum { CONSTANT, COULOMB, DENSITY_TEMPERATURE };

struct frequency {
    const char *frequency;
    int scaling;
    const fhme_entry *collisions;
    const fhme_host *host;
    struct {
        const fhme_formula *formula; /* NULL if it is the same everywhere */
        double value;
    } of[FHME_MAX_SPECIES];
};

/* For an instance that begins with a struct frequency. */
#define FREQUENCY_PARAMETERS                                                                       \
    {FHME_TEXT(struct frequency, frequency), "0.01", .help = "a formula in x, y and z"},           \
        {FHME_CHOICE(struct frequency, scaling), "constant",                                       \
         .choices = "constant|coulomb|density_temperature",                                        \
         .help = "coulomb multiplies the frequency by n q^4 / (m^(1/2) T^(3/2)), and\n"            \
                 "      density_temperature by n / T^(3/2)"},                                      \
    {                                                                                              \
        FHME_SECTIONS(struct frequency, collisions), .help = "frequency, for the species NAME"     \
    }

static int frequency_read(struct frequency *self, int species, const char *text, const char *origin)
{
    const fhme_host *host = self->host;
    const fhme_formula *number = host->compile(host, text, origin, host->dimension, 0);
    self->of[species].value = number ? host->evaluate(number, NULL, NULL, 0) : 0;
    self->of[species].formula =
        number ? NULL : host->compile(host, text, origin, host->dimension, FHME_USES_X);
    return !number && !self->of[species].formula;
}

static int frequency_start(void *instance, const fhme_host *host)
{
    struct frequency *self = instance;
    const char *names[FHME_MAX_SPECIES + 1] = {0};
    self->host = host;
    for (int s = 0; s < host->species_count; s++) {
        names[s] = host->species[s]->name;
        if (frequency_read(self, s, self->frequency, "collisions.frequency"))
            return 1;
        if (self->scaling == COULOMB && host->species[s]->charge == 0)
            host->warn(host,
                       "'%s' has no charge, so it has no Coulomb collisions. To scale its "
                       "frequency by n / T^(3/2), set collisions.scaling=density_temperature",
                       names[s]);
    }
    for (const fhme_entry *entry = self->collisions; entry; entry = entry->next) {
        int s = 0;
        while (names[s] && strcmp(names[s], entry->section) != 0)
            s++;
        if (!names[s])
            return host->fail(host, "%s: no species is called '%s'; the nearest is '%s'",
                              entry->origin, entry->section, host->nearest(entry->section, names));
        if (strcmp(entry->key, "frequency") != 0)
            return host->fail(host,
                              "%s: [collisions.%s] has no key '%s'; its only key is frequency",
                              entry->origin, entry->section, entry->key);
        if (frequency_read(self, s, entry->value, entry->origin))
            return 1;
    }
    return 0;
}

/* As the user wrote it, before any scaling. */
static inline double frequency_given(const struct frequency *self, const fhme_cell *cell,
                                     int species)
{
    const fhme_formula *formula = self->of[species].formula;
    return formula ? self->host->evaluate(formula, cell->x, NULL, cell->t)
                   : self->of[species].value;
}

/* How fast Coulomb collisions slow one Maxwellian on another, if they slip slowly. It is 1 within
 * a species whose density, temperature, charge and mass are 1. */
static inline double coulomb_factor(const fhme_host *host, const fhme_cell *cell, int species,
                                    int target)
{
    const fhme_species *own = host->species[species], *other = host->species[target];
    double coupling = own->charge * other->charge / own->mass;
    double theta = (cell->species[species]->theta + cell->species[target]->theta) / 2;
    return cell->species[target]->density * coupling * coupling * (1 + own->mass / other->mass) /
           (2 * theta * sqrt(theta));
}

/* Of `species` on the particles of `target`. */
static inline double frequency_at(const struct frequency *self, const fhme_cell *cell, int species,
                                  int target)
{
    double value = frequency_given(self, cell, species);
    if (self->scaling == CONSTANT)
        return value;
    if (self->scaling == COULOMB)
        return value * coulomb_factor(self->host, cell, species, target);
    double temperature = self->host->species[species]->mass * cell->species[species]->theta;
    return value * cell->species[target]->density / (temperature * sqrt(temperature));
}
