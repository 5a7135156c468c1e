#include "analysis/series.h"

#include <math.h>

double series_square_at(const struct table *series, size_t near, double t)
{
    const size_t half = 3, width = 2 * half + 1;
    size_t end = near + half < series->rows ? near + half + 1 : series->rows;
    size_t first = end > width ? end - width : 0;
    double sum = 0;
    for (size_t i = first; i < end; i++) {
        double above = series_norm(series, i) * series_norm(series, i), below = 1;
        for (size_t j = first; j < end; j++)
            if (j != i) {
                above *= t - series_time(series, j);
                below *= series_time(series, i) - series_time(series, j);
            }
        sum += above / below;
    }
    return sum;
}

double series_distance(const struct table *series, const struct table *reference)
{
    double worst = 0, largest = 0;
    for (size_t row = 0, near = 0; row < reference->rows; row++) {
        double t = series_time(reference, row);
        while (near + 1 < series->rows && series_time(series, near) < t)
            near++;
        worst = fmax(worst, fabs(sqrt(fmax(series_square_at(series, near, t), 0)) -
                                 series_norm(reference, row)));
        largest = fmax(largest, series_norm(reference, row));
    }
    return worst / largest;
}

struct table series_low_pass(struct arena *arena, const struct table *series, double omega)
{
    struct table slow = {.arena = arena, .columns = SERIES_COLUMNS};
    double width = 1.5 / omega, reach = 5 * width, end = series_time(series, series->rows - 1);
    double spacing = fmax(width / 4, end / (double)series->rows);
    for (size_t first = 1; reach + (double)slow.rows * spacing < end - reach;) {
        double t = reach + (double)slow.rows * spacing, *row = table_append(&slow);
        while (series_time(series, first) < t - reach)
            first++;
        for (size_t i = first; i + 1 < series->rows && series_time(series, i) < t + reach; i++) {
            double lag = (series_time(series, i) - t) / width;
            double weight = exp(-lag * lag / 2) *
                            (series_time(series, i + 1) - series_time(series, i - 1)) / (5 * width);
            row[SERIES_REAL] += weight * table_row(series, i)[SERIES_REAL];
            row[SERIES_IMAGINARY] += weight * table_row(series, i)[SERIES_IMAGINARY];
        }
        row[SERIES_T] = t;
        row[SERIES_NORM] = hypot(row[SERIES_REAL], row[SERIES_IMAGINARY]);
    }
    return slow;
}
