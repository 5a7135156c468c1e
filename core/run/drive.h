/* The time loop of a run that has a folder. */
#pragma once
#include "run/run.h"

/* From now on SIGINT, SIGTERM and SIGUSR1 end a run between steps, with a checkpoint. */
void drive_catch_signals(void);

/* Steps until the end time, the wall limit or a failure. Then it measures the waves, and frees the
 * solver's state. */
bool drive(struct run *run, struct error *error);

bool drive_reached_end(const struct run *run);
