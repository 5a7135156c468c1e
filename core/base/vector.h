/* Three components. */
#pragma once
#include <math.h>

static inline double vector_dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double vector_length(const double v[3])
{
    return sqrt(vector_dot(v, v));
}
