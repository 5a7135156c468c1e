/* The field over time, sampled for the rate fit independently of any output. */
#pragma once
#include "base/table.h"

/* The last two are the main wave's complex amplitude, along its wavevector. */
enum { SERIES_T, SERIES_NORM, SERIES_REAL, SERIES_IMAGINARY, SERIES_COLUMNS };

static inline double series_time(const struct table *series, size_t row)
{
    return table_row(series, row)[SERIES_T];
}

static inline double series_norm(const struct table *series, size_t row)
{
    return table_row(series, row)[SERIES_NORM];
}

/* Interpolates the squared norm, which unlike the norm is smooth, around row `near`. */
double series_square_at(const struct table *series, size_t near, double t);

/* The largest difference of the norm from `reference`'s, over the largest of the latter. */
double series_distance(const struct table *series, const struct table *reference);

/* The main wave without what oscillates well above `omega`. Slower waves keep their rates. */
struct table series_low_pass(struct arena *arena, const struct table *series, double omega);
