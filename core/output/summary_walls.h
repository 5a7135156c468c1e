/* What a run between walls says of them. */
#pragma once
#include "simulation/simulation.h"

#include <stdio.h>

void summary_print_walls(FILE *stream, const struct simulation *simulation);

/* The member "walls" of summary.json, which is null for a periodic box. */
void summary_write_walls(FILE *stream, const struct simulation *simulation);
