/* Replacing defaults that would not serve a run. What the user has set stays. */
#pragma once
#include "config/config.h"

/* Whether the user has set a key that begins with `start`. */
bool defaults_are_overridden(const struct config *config, const char *start);

/* For a run of so many `updates` of a coefficient, which are `ratio` times the default's. */
bool defaults_can_afford(double updates, double ratio, double bytes);

/* The same settings with `changes`, which this extends. */
const struct config *defaults_replace(const struct config *config, struct entries *changes,
                                      struct error *error);
