/* How a run ended, for summary.json and for the screen. */
#pragma once
#include "output/folder.h"
#include "run/simulation.h"

struct summary {
    const struct simulation *simulation;
    const char *status, *message;
    double wall_seconds, stepping_seconds;
    long steps_taken;               /* by this process, since any restart */
    double peak_memory, bytes_sent; /* the most on any rank; the latter within steps */
    struct findings findings;
};

const char *summary_json(const struct summary *summary);
void summary_print(FILE *stream, const struct summary *summary, const struct folder *folder);

/* One line on what is about to run. */
void summary_print_opening(FILE *stream, const struct simulation *simulation);
