/* The waves of one Fourier mode: the exponentials that three overlapping windows agree on, each
 * from the earliest windows that give it cleanly. docs/method.md explains the rules. */
#pragma once
#include "theory/dispersion.h"
#include "waves/pencil.h"
#include "waves/series.h"

/* What the search needs to know of a run. */
struct wave_setting {
    const struct medium *medium; /* with no components if there is no theory */
    double length[3], volume;
    double plasma_frequency, gyrofrequency;
    double fastest_speed;  /* that a wave's phase is likely to have */
    double noise;          /* the rounding error of an amplitude */
    double charge_density; /* the largest of any species */
    double damping_step;   /* RK4's time step; 0 for an integrator that damps no oscillation */
    double from, to;       /* a window that the user forces; else both NAN */
    double omega_max;      /* NAN for none */
};

struct wave {
    struct mode mode;
    struct exponential term;
    double complex root; /* the nearest; NAN if there is none */
    double from, to;
    double scatter; /* of the complex frequency between the windows. It is no error bar */
    bool driven;    /* it is the external field's, and no free wave */
};

enum { MODE_WAVES_MAX = 12 };

/* The waves that are found on one trace. Those above omega_max are among them. */
struct mode_waves {
    double complex steady; /* a part that does not change */
    double steady_scatter;
    struct trace trace;
    double k[3], wavenumber;
    struct roots roots;
    int count;
    struct wave waves[MODE_WAVES_MAX];
};

struct mode_waves search_trace(const struct trace *trace, const struct wave_setting *setting);

/* Whether its scatter is small against its rate, or for a weakly damped wave its frequency. */
bool wave_is_clean(const struct wave *wave);

/* The end of the first plasma period or more, from `start` on, over which the modes stay within 1%
 * of their waves. NAN if there is no such stretch. Past that period, the rows that are checked may
 * lie `spacing` apart. */
double waves_followed_until(const struct mode_waves *modes, int count, double start,
                            double plasma_frequency, double spacing);

/* Whether the external field matters at any time between these two. */
bool series_is_driven(const struct table *series, double from, double to);
