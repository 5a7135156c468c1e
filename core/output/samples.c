#include "output/samples.h"

#include "comm/comm.h"

#include <string.h>

static void reload(void *journal, size_t first, size_t count, double *values)
{
    journal_read(journal, first * sizeof *values, count * sizeof *values, values);
}

void samples_save(struct samples *samples)
{
    const struct table *series = samples->series;
    for (; samples->saved_rows < series->rows; samples->saved_rows++)
        journal_add(samples->journal, table_row(series, samples->saved_rows),
                    series->columns * sizeof(double));
}

void samples_open(struct samples *samples, const struct folder *folder, struct table *series)
{
    *samples =
        (struct samples){journal_new(folder->arena, folder_file(folder, SAMPLES_FILE)), series, 0};
    series->reload = reload;
    series->source = samples->journal;
    samples_save(samples);
}

bool samples_reopen(struct samples *samples, const struct folder *folder, struct table *series,
                    const double mark[MARK_SIZE])
{
    samples_open(samples, folder, series);
    if (!journal_reopen(samples->journal, mark))
        return false;
    size_t row_bytes = series->columns * sizeof(double),
           rows = (size_t)mark[MARK_LENGTH] / row_bytes;
    struct arena *arena = arena_new();
    char *page = NEW(arena, char, TABLE_PAGE_ROWS *row_bytes);
    while (series->rows < rows) {
        size_t count =
            rows - series->rows < TABLE_PAGE_ROWS ? rows - series->rows : TABLE_PAGE_ROWS;
        if (!comm_rank())
            journal_read(samples->journal, series->rows * row_bytes, count * row_bytes, page);
        comm_broadcast(page, count * row_bytes);
        for (size_t i = 0; i < count; i++)
            memcpy(table_append(series), page + i * row_bytes, row_bytes);
    }
    arena_release(arena);
    samples->saved_rows = rows;
    return true;
}
