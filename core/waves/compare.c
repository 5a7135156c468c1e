#include "waves/compare.h"

#include <math.h>

static double size_of(const struct trace *trace, double complex value)
{
    return trace->slot == TRACE_SQUARED_NORM ? sqrt(fmax(creal(value), 0)) : cabs(value);
}

static double peak_around(const struct trace *trace, double t, double period)
{
    double peak = 0, start = fmax(0, t - period / 2);
    for (size_t row = series_row_at(trace->series, start);
         row < trace->end && series_time(trace->series, row) <= start + period; row++)
        peak = fmax(peak, size_of(trace, trace_value(trace, row)));
    return peak;
}

static void compare_traces(struct comparison *result, const struct trace *own,
                           const struct trace *finer, const struct wave_setting *setting,
                           double limit)
{
    bool norm = own->slot == TRACE_SQUARED_NORM;
    /* Rounding error gathers over the steps, and in the norm over the modes. */
    double noise = 300 * setting->noise * (norm ? sqrt(setting->volume) : 1);
    double first = series_time(finer->series, finer->first),
           last = series_time(finer->series, finer->end - 1);
    for (size_t row = own->first; row < own->end && series_time(own->series, row) <= last; row++) {
        double t = series_time(own->series, row);
        if (t < first)
            continue;
        double complex value = trace_value(own, row), other = trace_at(finer, t);
        double size = size_of(finer, other);
        double gap = (norm ? fabs(size_of(own, value) - size) : cabs(value - other)) - noise;
        if (gap <= size * fmin(limit, result->largest))
            continue;
        double difference =
            gap / fmax(noise, peak_around(finer, t, 2 * M_PI / setting->plasma_frequency));
        result->largest = fmax(result->largest, difference);
        if (difference > limit && t <= result->agrees_until) {
            result->agrees_until = row ? series_time(own->series, row - 1) : 0;
            result->culprit = norm ? (struct mode){0} : trace_mode(own);
            result->agrees = false;
        }
    }
}

/* The mode's rows up to the last. A run that was migrated may lack the earlier ones. */
static struct trace latest_trace(const struct table *series, double mode)
{
    struct trace trace = {series, 0, series->rows, series->rows};
    while (trace.slot + 1 < series_slots(series) &&
           series_slot(series, series->rows - 1, trace.slot)[SLOT_MODE] != mode)
        trace.slot++;
    while (trace.first && series_slot(series, trace.first - 1, trace.slot)[SLOT_MODE] == mode)
        trace.first--;
    return trace;
}

struct comparison compare_series(const struct table *series, const struct table *finer,
                                 const double *modes, int mode_count,
                                 const struct wave_setting *setting, double limit)
{
    if (!series->rows || !finer->rows)
        return (struct comparison){0};
    double end = series_time(series, series->rows - 1),
           finer_end = series_time(finer, finer->rows - 1);
    struct comparison result = {.agrees_until = fmin(end, finer_end), .agrees = finer_end >= end};
    for (int i = -1; i < mode_count; i++) {
        struct trace own = i < 0 ? series_squared_norm(series) : latest_trace(series, modes[i]),
                     other = i < 0 ? series_squared_norm(finer) : latest_trace(finer, modes[i]);
        if (own.first < own.end && other.first < other.end)
            compare_traces(&result, &own, &other, setting, limit);
    }
    return result;
}
