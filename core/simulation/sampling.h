/* What a simulation records as it goes, for measuring waves and for comparing runs. */
#pragma once
#include "simulation/simulation.h"

void sampling_plan(struct simulation *simulation);
void sampling_allocate(struct simulation *simulation);

/* Records what the latest step made due, and at either `end` of the run the present in any case. */
void sampling_record(struct simulation *simulation, bool end);
