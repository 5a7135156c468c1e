/* The uniform plasma that a run's initial state is a ripple on: the mean over its box. */
#pragma once
#include "config/config.h"
#include "initial/profile.h"
#include "theory/medium.h"

/* It has no components, and says why, if that plasma has no waves that theory can give. */
const struct medium *equilibrium_of(const struct config *config, const struct profile *profile);

/* The nearest steady plasma without collisions, which asks as much of the moments as the run does.
 */
const struct medium *equilibrium_stand_in(struct arena *arena, const struct config *config,
                                          const struct profile *profile);
