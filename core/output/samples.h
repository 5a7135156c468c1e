/* samples.bin: the rows of a simulation's series, which then need not all stay in memory. */
#pragma once
#include "base/table.h"
#include "output/folder.h"
#include "output/journal.h"

struct samples {
    struct journal *journal;
    struct table *series;
    size_t saved_rows;
};

/* Starts the file anew, with the rows that the series has. */
void samples_open(struct samples *samples, const struct folder *folder, struct table *series);

/* Fills an empty series from the file, as far as `mark`. False if the file does not match. */
bool samples_reopen(struct samples *samples, const struct folder *folder, struct table *series,
                    const double mark[MARK_SIZE]);

/* Call after each step. */
void samples_save(struct samples *samples);
