/* Harmonic inversion by the matrix pencil: a signal as a sum of complex exponentials. */
#pragma once
#include <complex.h>

enum { PENCIL_SAMPLES = 40, PENCIL_TERMS = 13 };

/* Even samples, and the same a short `delay` later. The second set tells a frequency from its
 * aliases, so a long window needs no more samples than a short one. */
struct pencil_window {
    double complex samples[PENCIL_SAMPLES], delayed[PENCIL_SAMPLES];
    double start, spacing, delay;
    double noise; /* the rounding error of a sample */
};

/* amplitude exp(-i frequency (t - at)): the imaginary part of `frequency` is the growth rate. */
struct exponential {
    double complex frequency, amplitude;
    double at;
};

static inline double complex exponential_at(const struct exponential *term, double t)
{
    return term->amplitude * cexp(-I * term->frequency * (t - term->at));
}

/* Returns how many terms stand clear of what the sum leaves unexplained. Each is given `at` the
 * middle of the window. */
int pencil_invert(const struct pencil_window *window, struct exponential terms[PENCIL_TERMS]);
