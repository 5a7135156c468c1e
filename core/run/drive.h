/* The time loop of a run that has a folder. */
#pragma once
#include "output/history.h"

struct run {
    struct simulation *simulation;
    struct folder folder;
    struct history history;
    bool quiet;
    double started; /* by machine_seconds */
};

/* From now on SIGINT, SIGTERM and SIGUSR1 end a run between steps, with a checkpoint. */
void drive_catch_signals(void);

bool drive(struct run *run, struct error *error);
