/* The limit that each process sets on the step, for either solver. Those of streaming and of the
 * force depend on the integrator, which states them. `split` means fourth-order splitting. */
#pragma once
#include "plasma/plasma.h"

enum { DRIVE_HALVINGS = 6 }; /* the most; a jump in the drive is crossed in the shortest step */

/* run.plasma_step: the angle by which the plasma's oscillation may turn in a step. */
double step_angle(const struct model *model, const struct scheme *scheme, bool split);

/* For a flux's own steps: the main wave must be accurate, and the field's shortest stable.
 * `present` is NULL before there is a field. */
double step_for_waves(const struct model *model, const struct scheme *scheme,
                      const struct profile *profile, const struct field *present);

/* The frequency that splitting must resolve at the start: the plasma's, or the main wave's. */
double step_first_frequency(const struct profile *profile);

/* The same, raised as far as the present state and a solver's own `rate` demand. */
double step_frequency(const struct plasma *plasma, double rate);

/* `dt`, halved until it follows the external field from time t. */
double step_for_drive(const struct plasma *plasma, double t, double dt);

/* Whether the collisions are so fast that the plasma becomes a fluid within `dt`. */
bool step_exceeds_collision_time(const struct plasma *plasma, double dt);

/* `dt`, shortened so that a step of high order follows the collisions, unless that is so. */
double step_for_collisions(const struct plasma *plasma, double dt, bool split);
