/* A sheath is a few Debye lengths thick however long the box is, so its cells follow that length.
 */
#pragma once
#include "run/run.h"

/* As run_plan. Default cells that are too wide for a sheath become finer, if that is affordable,
 * and any others that are too wide draw a warning. */
struct run *sheaths_plan(const struct config *config, bool quiet, double started,
                         struct error *error);
