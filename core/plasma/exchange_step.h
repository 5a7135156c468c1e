/* The limits that sources and the walls' potentials set on the step. */
#pragma once
#include "plasma/plasma.h"

/* `dt`, shortened until it follows those from time t, and the plasma that a source builds up. */
double step_for_exchange(const struct plasma *plasma, double t, double dt);
