/* What --theory writes and prints. */
#pragma once
#include "simulation/theory.h"

#include <stdio.h>

const char *roots_json(const struct config *config, const struct root_list *list);
void roots_print(FILE *stream, const struct config *config, const struct root_list *list);
