#include "analysis/fit.h"

#include "base/arena.h"

#include <complex.h>
#include <math.h>
#include <stdbool.h>

enum { FEWEST_PEAKS = 4, SLOPE_POINTS = 160, WINDOW_ENDS = 48 };

struct points {
    double *t, *log, *index;
    size_t count;
};

struct line {
    double slope, rms, worst;
};

static struct line fit_line(const double *x, const double *y, size_t count)
{
    double mean_x = 0, mean_y = 0, xx = 0, xy = 0;
    for (size_t i = 0; i < count; i++) {
        mean_x += x[i];
        mean_y += y[i];
    }
    mean_x /= (double)count;
    mean_y /= (double)count;
    for (size_t i = 0; i < count; i++) {
        xx += (x[i] - mean_x) * (x[i] - mean_x);
        xy += (x[i] - mean_x) * (y[i] - mean_y);
    }
    struct line line = {.slope = xy / xx};
    for (size_t i = 0; i < count; i++) {
        double miss = fabs(y[i] - mean_y - line.slope * (x[i] - mean_x));
        line.rms += miss * miss;
        line.worst = miss > line.worst ? miss : line.worst;
    }
    line.rms = sqrt(line.rms / (double)(count > 2 ? count - 2 : 1));
    return line;
}

static struct line rate_line(const struct points *points, size_t first, size_t last)
{
    return fit_line(points->t + first, points->log + first, last - first + 1);
}

static struct line spacing_line(const struct points *peaks, size_t first, size_t last)
{
    return fit_line(peaks->index + first, peaks->t + first, last - first + 1);
}

static struct points points_new(struct arena *arena, size_t capacity)
{
    return (struct points){NEW(arena, double, capacity), NEW(arena, double, capacity),
                           NEW(arena, double, capacity), 0};
}

static void add_point(struct points *points, double t, double norm, size_t index)
{
    points->t[points->count] = t;
    points->log[points->count] = log(norm);
    points->index[points->count++] = (double)index;
}

/* The vertex of a parabola through three points of the interpolant, on ever finer scales. */
static double refine_peak(const struct table *series, size_t row)
{
    double t = series_time(series, row),
           h = (series_time(series, row + 1) - series_time(series, row - 1)) / 2;
    for (int pass = 0; pass < 3; pass++) {
        double before = series_square_at(series, row, t - h),
               after = series_square_at(series, row, t + h);
        double bend = 2 * series_square_at(series, row, t) - before - after;
        if (bend > 0)
            t += h * fmax(-1, fmin(1, (after - before) / (2 * bend)));
        h /= 8;
    }
    return t;
}

static struct points find_peaks(struct arena *arena, const struct table *series, double from,
                                double to, double floor)
{
    struct points peaks = points_new(arena, series->rows);
    /* The last row follows a shortened step, perhaps too closely to interpolate with. */
    struct table regular = *series;
    regular.rows--;
    for (size_t row = 1; row + 2 < regular.rows; row++) {
        double norm = series_norm(series, row);
        if (norm < floor || norm <= series_norm(series, row - 1) ||
            norm < series_norm(series, row + 1))
            continue;
        double t = refine_peak(&regular, row);
        if (!(t < from) && !(t > to))
            add_point(&peaks, t, sqrt(series_square_at(&regular, row, t)), peaks.count);
    }
    return peaks;
}

static struct fit fit_peaks(const struct points *peaks, size_t first, size_t last)
{
    struct line line = rate_line(peaks, first, last);
    return (struct fit){
        "peaks",         line.slope,     M_PI / spacing_line(peaks, first, last).slope,
        peaks->t[first], peaks->t[last], line.rms};
}

static bool peaks_are_clean(const struct points *peaks, size_t first, size_t last)
{
    struct line rate = rate_line(peaks, first, last), spacing = spacing_line(peaks, first, last);
    double change = fabs(rate.slope) * (peaks->t[last] - peaks->t[first]);
    return rate.worst < fmin(0.03, 1e-3 + 0.01 * change) && spacing.worst < 0.02 * spacing.slope;
}

/* The rate's uncertainty. Its floor lets the longer of two very clean windows win. */
static double uncertainty(const struct points *points, size_t first, size_t last)
{
    return (rate_line(points, first, last).rms + 1e-5) /
           pow(points->t[last] - points->t[first], 1.5);
}

static const struct fit no_fit = {NULL, NAN, NAN, NAN, NAN, NAN};

/* The first phase, because what follows a recurrence can be clean too, at another rate. */
static struct fit first_clean_peaks(const struct points *peaks)
{
    size_t start = 0;
    while (start + FEWEST_PEAKS <= peaks->count &&
           !peaks_are_clean(peaks, start, start + FEWEST_PEAKS - 1))
        start++;
    if (start + FEWEST_PEAKS > peaks->count)
        return no_fit;
    size_t end = start + FEWEST_PEAKS - 1;
    for (size_t next; (next = end + 1 + (end - start) / WINDOW_ENDS) < peaks->count &&
                      peaks_are_clean(peaks, start, next);)
        end = next;
    size_t stride = 1 + (end - start) / WINDOW_ENDS, shortest = (end - start) / 3;
    shortest = shortest > FEWEST_PEAKS - 1 ? shortest : FEWEST_PEAKS - 1;
    struct fit best = no_fit;
    double least = INFINITY;
    for (size_t first = start; first + shortest <= end; first += stride)
        for (size_t last = first + shortest; last <= end; last += stride)
            if (uncertainty(peaks, first, last) < least) {
                least = uncertainty(peaks, first, last);
                best = fit_peaks(peaks, first, last);
            }
    return best;
}

static struct points thin_out(struct arena *arena, const struct table *series, double from,
                              double to, double floor)
{
    struct points samples = points_new(arena, series->rows);
    bool chosen = !isnan(from) || !isnan(to);
    size_t stride = chosen ? 1 : 1 + series->rows / SLOPE_POINTS;
    for (size_t row = 0; row < series->rows; row += stride)
        if (series_norm(series, row) >= floor && !(series_time(series, row) < from) &&
            !(series_time(series, row) > to))
            add_point(&samples, series_time(series, row), series_norm(series, row), row);
    return samples;
}

/* The norm of a travelling wave does not oscillate; its frequency is in the main wave's phase. */
static struct fit fit_slope(const struct table *series, const struct points *samples, size_t first,
                            size_t last)
{
    double turned = 0, span = samples->t[last] - samples->t[first];
    for (size_t row = (size_t)samples->index[first]; row < (size_t)samples->index[last]; row++) {
        const double *now = table_row(series, row), *next = table_row(series, row + 1);
        turned += carg((next[SERIES_REAL] + I * next[SERIES_IMAGINARY]) *
                       (now[SERIES_REAL] - I * now[SERIES_IMAGINARY]));
    }
    struct line line = rate_line(samples, first, last);
    return (struct fit){
        "slope",           line.slope,       fabs(turned) < 1e-4 ? 0 : fabs(turned) / span,
        samples->t[first], samples->t[last], line.rms};
}

/* Decay must be straighter than growth, or phase mixing's Gaussian would pass. */
static bool slope_is_clean(const struct points *samples, size_t first, size_t last)
{
    double change = samples->log[last] - samples->log[first];
    if (fabs(change) < 1.5)
        return false;
    size_t middle = (first + last) / 2;
    double bend =
        rate_line(samples, first, middle).slope / rate_line(samples, middle, last).slope - 1;
    return fabs(bend) < (change > 0 ? 0.06 : 0.005) &&
           rate_line(samples, first, last).rms < (change > 0 ? 0.06 : 0.005);
}

static struct fit cleanest_slope(const struct table *series, const struct points *samples)
{
    struct fit best = no_fit;
    double least = INFINITY;
    for (size_t first = 0; first < samples->count; first++) {
        double low = samples->log[first], high = low;
        for (size_t last = first + 1; last < samples->count; last++) {
            low = fmin(low, samples->log[last]);
            high = fmax(high, samples->log[last]);
            if (fmin(samples->log[last] - low, high - samples->log[last]) > 0.3 ||
                fmin(samples->log[first] - low, high - samples->log[first]) > 0.3)
                break; /* it oscillates */
            if (last >= first + 6 && slope_is_clean(samples, first, last) &&
                uncertainty(samples, first, last) < least) {
                least = uncertainty(samples, first, last);
                best = fit_slope(series, samples, first, last);
            }
        }
    }
    return best;
}

/* Growth slows well before it saturates, too smoothly to look unclean. */
static struct fit unsaturated_slope(const struct table *series, struct points samples)
{
    struct fit fit = cleanest_slope(series, &samples);
    if (!(fit.gamma > 0))
        return fit;
    size_t peak = 0;
    for (size_t i = 0; i < samples.count; i++)
        peak = samples.log[i] > samples.log[peak] ? i : peak;
    if (peak + 1 == samples.count)
        return fit;
    double ceiling = samples.log[peak] - log(3);
    for (samples.count = 1; samples.count < peak; samples.count++)
        if (samples.t[samples.count] > fit.from && samples.log[samples.count] > ceiling)
            break;
    fit = cleanest_slope(series, &samples);
    return fit.gamma > 0 ? fit : no_fit;
}

static struct fit fit_window(const struct table *series, const struct points *peaks,
                             const struct points *samples)
{
    if (samples->count < 3)
        return no_fit;
    struct fit slope = fit_slope(series, samples, 0, samples->count - 1);
    bool oscillates = peaks->count >= 2 && slope.residual > 0.2;
    return oscillates ? fit_peaks(peaks, 0, peaks->count - 1) : slope;
}

struct fit fit_series(const struct table *series, double from, double to, double floor)
{
    if (series->rows < 4)
        return no_fit;
    struct arena *arena = arena_new();
    struct points peaks = find_peaks(arena, series, from, to, floor);
    struct points samples = thin_out(arena, series, from, to, floor);
    struct fit fit;
    if (!isnan(from) || !isnan(to)) {
        fit = fit_window(series, &peaks, &samples);
    } else {
        /* An instability outgrows whatever oscillated before it. */
        struct fit slope = unsaturated_slope(series, samples);
        fit = slope.gamma > 0 ? slope : first_clean_peaks(&peaks);
        fit = fit.method ? fit : slope;
    }
    arena_release(arena);
    return fit;
}
