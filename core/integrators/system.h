/* The moment equations as an integrator sees them: expansions, coupled by the plasma's field. */
#pragma once
#include "operators/expansion.h"
#include "operators/workspace.h"

struct moment_system {
    struct plasma *plasma;
    struct workspace work;
    struct expansion *expansions, *end; /* those of one species lie together */
};

/* Sums each species' moments over its expansions. */
void system_gather(struct moment_system *system);

/* From the expansions' current densities. */
bool system_update_field(struct moment_system *system, double t, struct error *error);

/* Books the external field's work over `dt`, at the expansions' current drifts. */
void system_add_external_work(struct moment_system *system, double dt);

/* Applies `dt` of collisions at time t, if there are any. It needs the primitive variables current,
 * and leaves them so. */
bool system_collide(struct moment_system *system, double t, double dt, struct error *error);

/* One Runge-Kutta stage of a field that has a state, from the expansions' present currents. */
void system_advance_field(struct moment_system *system, int stage, double dt);
