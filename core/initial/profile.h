/* What a run needs to know of its initial state before it allocates anything. Every rank samples
 * the same coarse grid, so all agree, and a restart finds the same figures. */
#pragma once
#include "initial/source.h"

struct species_profile {
    struct source source;
    struct fluid mean;        /* theta is the mean local one, without the spread of the drift */
    struct fluid *components; /* the mean of each Maxwellian */
    double peak_density;
    double hottest;             /* theta of the hottest component or far tail */
    double extent;              /* f is negligible further than this from the mean drift */
    double telling_velocity[3]; /* one where f responds to density, drift and theta alike */

    /* What each of its expansions holds. With one expansion, that is this profile itself. */
    int part_count;
    const struct species_profile *parts;
};

struct profile {
    struct species_profile species[FHME_MAX_SPECIES];
    double wavevector[3], wavenumber;
    double plasma_frequency, peak_plasma_frequency; /* at the mean densities, and the highest */
    double fastest_speed;                           /* that the phase of a wave is likely to have */
    bool near_equilibrium; /* every species is close to a Maxwellian, and all drift together */
    double drive_size;     /* of the external field, early on; see shape_drive_bend */
};

/* Refuses an initial state that is invalid, charged, or too fine for the grid. */
const struct profile *profile_new(const struct model *model, struct error *error);
