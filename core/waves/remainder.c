#include "waves/remainder.h"

#include "grid/fft.h"

/* `envelope` receives the sum of the waves' sizes. */
static double complex remainder_at(const struct mode_waves *mode, size_t row, double *envelope)
{
    double t = series_time(mode->trace.series, row);
    double complex rest = trace_value(&mode->trace, row);
    *envelope = 0;
    for (int i = mode->steady.term.amplitude != 0 ? -1 : 0; i < mode->count; i++) {
        double complex part = exponential_at(i < 0 ? &mode->steady.term : &mode->waves[i].term, t);
        rest -= part;
        *envelope += sqrt(squared_modulus(part));
    }
    return rest;
}

static bool is_small(const struct mode_waves *modes, int count, double share, size_t row)
{
    double miss = 0, size = 0;
    for (const struct mode_waves *mode = modes; mode < modes + count; mode++) {
        if (!mode->count || row < mode->trace.first || row >= mode->trace.end)
            continue;
        double envelope;
        miss += squared_modulus(remainder_at(mode, row, &envelope));
        size += envelope * envelope;
    }
    return miss < share * share * size;
}

double remainder_small_until(const struct mode_waves *modes, int count, double share, double start,
                             double plasma_frequency, double spacing)
{
    const struct table *series = modes->trace.series;
    double since = NAN, until = NAN, period = 2 * M_PI / plasma_frequency;
    for (size_t row = series_row_at(series, start); row < series->rows; row++) {
        if (until - since >= period && series_time(series, row) < until + spacing &&
            row + 1 < series->rows)
            continue;
        if (is_small(modes, count, share, row)) {
            until = series_time(series, row);
            since = fmin(since, until);
        } else if (until - since >= period) {
            return until;
        } else {
            since = until = NAN;
        }
    }
    return until;
}

double remainder_peak(const struct mode_waves *mode, double from, double to)
{
    enum { TIMES = 8 };
    const double golden = 0.618034; /* whose multiples keep step with no oscillation */
    double square = 0, envelope;
    for (int i = 0; i < TIMES; i++) {
        size_t row = series_row_at(mode->trace.series, from + (to - from) * fmod(i * golden, 1));
        if (row >= mode->trace.first && row < mode->trace.end)
            square = fmax(square, squared_modulus(remainder_at(mode, row, &envelope)));
    }
    return sqrt(square);
}
