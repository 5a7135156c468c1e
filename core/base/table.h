/* Rows of doubles that grow over a run. */
#pragma once
#include "base/arena.h"

struct table {
    struct arena *arena;
    size_t columns, rows;
    double *values;
};

/* Appends a row and returns it. Earlier rows may move. */
static inline double *table_append(struct table *table)
{
    table->values =
        arena_grow(table->arena, table->values, table->rows, table->columns * sizeof(double));
    return table->values + table->rows++ * table->columns;
}

static inline double *table_row(const struct table *table, size_t row)
{
    return table->values + row * table->columns;
}
