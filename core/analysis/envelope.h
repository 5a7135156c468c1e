/* The rate and frequency of the first clean exponential phase of a series. */
#pragma once
#include "analysis/series.h"

struct fit {
    const char *method; /* "peaks", "slope", or NULL when nothing is clean; then the rest is NAN */
    double gamma, omega;
    double from, to;
    double residual; /* r.m.s., of the logarithm */
};

/* If `from` or `to` is not NAN, all of that window is fitted, clean or not. Norms below `floor`
 * are rounding error. */
struct fit fit_series(const struct table *series, double from, double to, double floor);
