/* How the initial state and the external field vary in space. */
#pragma once
#include "initial/profile.h"

/* Warns of what is not periodic or barely resolved, and refuses what the grid would alias. */
bool shape_check(const struct profile *profile, const struct config *config, struct error *error);

/* Warns if the external field changes too quickly for steps of `dt`. */
void shape_check_pace(const struct config *config, double dt);

/* The strongest wave of the initial state; else of the external field; else the box's longest. */
void shape_main_wave(const struct profile *profile, const struct config *config, double k[3]);

/* The problem's external field plus the run file's. Safe on any thread. */
void external_field(const struct config *config, const double x[3], double t, double field[3]);
