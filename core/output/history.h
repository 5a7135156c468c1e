/* history.csv. Its rows are also kept in memory, for checkpoints. */
#pragma once
#include "output/folder.h"
#include "run/simulation.h"

struct history {
    const struct simulation *simulation;
    struct table table;
    const char *header, *path;
    int descriptor;
    size_t written_rows;
    double written_at;
};

void history_new(struct history *history, const struct simulation *simulation);

/* Replaces the file by the rows so far. */
bool history_open(struct history *history, const struct folder *folder, struct error *error);

/* Adds the present time, unless it is there. The file follows within a moment. */
bool history_record(struct history *history, struct error *error);
bool history_flush(struct history *history, struct error *error);
