/* Which settings a restart may change. */
#pragma once
#include "run/config.h"

/* Refuses, by name, a key that differs from the checkpoint's and must not. */
bool restart_check(const struct config *config, const struct entries *stored, struct error *error);

/* Whether the filter is the stored one with the same parameters, so that its state still applies.
 */
bool restart_keeps_filter(const struct config *config, const struct entries *stored);
