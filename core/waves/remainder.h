/* What is left of a mode when its waves are taken away. */
#pragma once
#include "waves/wave.h"

/* The end of the first plasma period or more, from `start` on, over which the modes stay within the
 * `share` of their waves. NAN if there is no such stretch. Past that period, the rows that are
 * checked may lie `spacing` apart. */
double remainder_small_until(const struct mode_waves *modes, int count, double share, double start,
                             double plasma_frequency, double spacing);

/* Its largest size at a few times between these two. */
double remainder_peak(const struct mode_waves *mode, double from, double to);
