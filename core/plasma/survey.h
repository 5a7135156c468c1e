/* The extremes of one species' moments, gathered cell by cell, and the check that they are sound.
 */
#pragma once
#include "moments/fluid.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct survey {
    _Alignas(64) struct fluid low;
    struct fluid high;
    double speed[3]; /* |drift| + reach sqrt(theta) */
    size_t unsound;  /* the first such cell, or SIZE_MAX */
};

static inline struct survey survey_empty(void)
{
    return (struct survey){.low = {INFINITY, {INFINITY, INFINITY, INFINITY}, INFINITY},
                           .high = {-INFINITY, {-INFINITY, -INFINITY, -INFINITY}, -INFINITY},
                           .unsound = SIZE_MAX};
}

/* Unlike fmin and fmax, these compile to one instruction. */
static inline void survey_widen(double *low, double *high, double value)
{
    *low = *low < value ? *low : value;
    *high = *high > value ? *high : value;
}

/* `frame` is the fluid itself, unless the solver expands about something else. */
static inline void survey_add(struct survey *survey, size_t cell, const struct fluid *fluid,
                              const struct fluid *frame, double reach, int dimension)
{
    if (!(fluid->density > 0 && frame->theta > 0 && isfinite(fluid->density + fluid->theta))) {
        survey->unsound = cell < survey->unsound ? cell : survey->unsound;
        return;
    }
    survey_widen(&survey->low.density, &survey->high.density, fluid->density);
    survey_widen(&survey->low.theta, &survey->high.theta, fluid->theta);
    double thermal = reach * sqrt(frame->theta);
    for (int d = 0; d < dimension; d++) {
        double speed = fabs(frame->drift[d]) + thermal;
        survey_widen(&survey->low.drift[d], &survey->high.drift[d], fluid->drift[d]);
        survey->speed[d] = survey->speed[d] > speed ? survey->speed[d] : speed;
    }
}

/* Over threads and ranks; `unsound` stays this rank's. */
struct survey survey_merge(const struct survey *parts, int count);

/* The largest range of the drift along any axis. */
double survey_drift_range(const struct survey *survey, int dimension);

/* The largest relative amplitude of density, drift or theta. */
double survey_nonlinearity(const struct survey *survey, int dimension);
