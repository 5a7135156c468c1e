#pragma once
#include "settings/entries.h"

#include <stdio.h>

enum action {
    ACTION_RUN,
    ACTION_DRY_RUN,
    ACTION_HELP,
    ACTION_VERSION,
    ACTION_LIST,
    ACTION_DESCRIBE,
    ACTION_CHECK_FILTER,
};

struct command {
    enum action action;
    const char *plugin; /* to describe or check */
    const char *run_file, *restart;
    bool force, quiet, continuing;
    struct entries entries;
};

bool command_line_parse(struct command *command, struct arena *arena, int argc, char **argv,
                        struct error *error);
void command_line_help(FILE *stream);
