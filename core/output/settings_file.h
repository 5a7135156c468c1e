/* The text of a folder's run.ini. */
#pragma once
#include "simulation/simulation.h"

/* Every key, after comment lines on what restarts have changed. */
const char *settings_text(const struct simulation *simulation, const char *changes,
                          bool repeatable);

/* For --theory, which has no simulation. */
const char *settings_text_of_theory(const struct config *config);
