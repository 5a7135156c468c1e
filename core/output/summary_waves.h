/* The lines of the screen's summary that report waves. */
#pragma once
#include "simulation/simulation.h"

#include <stdio.h>

/* A table beside theory, a single line, or nothing, as suits the run. */
void summary_print_waves(FILE *stream, const struct findings *findings,
                         const struct simulation *simulation);
