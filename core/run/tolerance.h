/* --tolerance: refines a run until its field is accurate enough. */
#pragma once
#include "run/run.h"

/* `*run` has ended, or met its wall limit. Each finer run that is taken replaces it, in the same
 * folder, so whatever the outcome it is the best so far. */
bool tolerance_meet(struct run **run, struct error *error);
