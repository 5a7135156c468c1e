/* Settings that are valid, and yet do not do what their author must have meant. */
#pragma once
#include "config/config.h"

/* Warns by name of those from layer `lowest` up, and of sections that the command line adds to
 * the run `file`. */
void unused_warn(const struct config *config, const struct entries *file, enum layer lowest);

/* Why a key that is set has no effect, or NULL if it has one. */
const char *unused_cause(const struct config *config, const char *key);
