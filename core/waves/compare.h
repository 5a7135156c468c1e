/* How far a run's field is from that of a finer run. Each difference is divided by the largest
 * value within a plasma period, so that a weak stretch counts as much as a strong one. */
#pragma once
#include "waves/search.h"

struct comparison {
    double largest;      /* relative difference */
    double agrees_until; /* the last time before one above the limit, or else the last compared */
    struct mode culprit; /* that passed the limit first; none for the norm */
    bool agrees;         /* throughout */
};

/* Of the norm and the complex amplitudes of `modes`. */
struct comparison compare_series(const struct table *series, const struct table *finer,
                                 const double *modes, int mode_count,
                                 const struct wave_setting *setting, double limit);
