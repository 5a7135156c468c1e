/* A restart may change the filter or the step, which divides a run into legs. A finer run has the
 * same legs, each refined, or else it would be another experiment. */
#pragma once
#include "run/refine.h"

/* Opens `*finer`, which refines `run` as `chosen`, in `path`, and drives it. It continues an
 * earlier one there if that fits. If an earlier leg does not reach its end, `*finer` becomes that
 * leg. */
bool legs_drive(struct run **finer, const struct run *run, const bool chosen[RESOLUTIONS],
                const char *path, struct error *error);

/* Whether it got so far as to have a folder. */
static inline bool legs_opened(const struct run *finer)
{
    return finer->samples.norms;
}
