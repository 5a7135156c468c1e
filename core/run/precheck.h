/* What a run does about the check of its order and filter against linear theory. */
#pragma once
#include "run/run.h"

/* Where the user chose neither and the defaults fail, `*run` becomes one planned with better ones.
 * Any other failure draws a warning, unless the run itself may yet tell of it. */
bool precheck_start(struct run **run, struct error *error);

/* The error that the check finds in a run, or 0 if that is within the check's own. */
double precheck_error(struct run *run);

/* Once the run and any finer ones have ended: gives the warning that waited, and keeps --verify
 * from vouching for more than the check does. */
void precheck_finish(struct run *run);
