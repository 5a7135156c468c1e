/* The potentials and outflows at the walls, averaged over the last fifth to third of the run so
 * far, as a sheath rings for long. The window does not depend on the end time, which a restart may
 * change. */
#pragma once
#include "plasma/plasma.h"

/* All doubles, so that a checkpoint can hold it as an array. */
struct wall_values {
    double duration;
    double plasma_potential, potential[SIDES];
    struct load outflow[SIDES][FHME_MAX_SPECIES];
};

struct wall_means {
    struct wall_values earlier, latest; /* integrals over time */
};

/* After the step of `dt` that led to time t. */
void wall_means_add(struct wall_means *means, const struct plasma *plasma, double t, double dt);

struct wall_values wall_means_of(const struct wall_means *means);
