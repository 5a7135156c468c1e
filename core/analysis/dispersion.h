/* Linear theory: the dielectric function of a sum of drifting Maxwellians. */
#pragma once
#include "initial/profile.h"

/* Of a wave exp(gamma t - i omega t). NAN where there is none. */
struct wave_rates {
    double gamma, omega;
};

/* The least damped root for the main wave, about the box's mean state. If two roots share that
 * rate, omega is half their difference: the frequency in the frame where the wave stands. */
struct wave_rates dispersion_root(const struct config *config, const struct profile *profile);
