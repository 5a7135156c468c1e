/* The same run, 1.5 times finer in some of its resolutions. */
#pragma once
#include "run/run.h"
#include "waves/compare.h"

/* For dvm, the first is its count of velocities. */
enum resolution { REFINE_ORDER, REFINE_CELLS, REFINE_STEP, RESOLUTIONS };

const char *resolution_name(const struct config *config, enum resolution which);

/* Whether a refinement may set this key. */
bool refine_sets(const char *key);

/* The settings of `run` with those resolutions refined for which `chosen` is true. */
struct entries refine_settings(struct arena *arena, const struct run *run,
                               const bool chosen[RESOLUTIONS]);

/* Plans a run of such settings, whose warnings stay its own. */
struct run *refine_plan(const struct entries *settings, const struct run *run, struct error *error);

/* Compares the norms and every recorded mode. `largest` becomes an estimate of the first run's
 * error, of which `limit` is allowed. */
struct comparison refine_compare(const struct run *run, const struct run *finer, double limit);

bool refine_is_first_order(const struct config *config);

/* An error is about this many times the difference from the finer run. */
double refine_error_factor(const struct config *config);
