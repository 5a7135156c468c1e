/* Signs that order M is too low for the run. docs/method.md gives the evidence for the limits. */
#pragma once
#include <stdbool.h>

/* See solver_methods. */
bool hme_check_resolution(void *solver, int species, double t, double field);
