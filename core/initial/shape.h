/* How the initial state and the external field vary in space. */
#pragma once
#include "initial/profile.h"

/* Warns of what is not periodic or barely resolved, and refuses what the grid would alias. */
bool shape_check(const struct profile *profile, const struct model *model, struct error *error);

/* Warns if the external field changes too quickly for steps of `dt`. */
void shape_check_drive_speed(const struct model *model, double dt, double t_end);

/* The strongest wave of the initial state; else of the external field; else the box's longest. */
void shape_main_wave(const struct profile *profile, const struct model *model, double k[3]);

/* A typical size of the external field when it is strongest, within 200 units of plasma time. */
double shape_drive_size(const struct profile *profile, const struct model *model);

/* Its largest second difference over eighths of the step from t, against `size` or its own. */
double shape_drive_bend(const struct model *model, double size, double t, double dt);
