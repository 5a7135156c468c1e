/* How far a run is from a finer one. docs/accuracy.md says what is compared, and on what scale. */
#pragma once
#include "waves/norms.h"
#include "waves/wave.h"

/* What is compared: a column of the norms, or else a mode, or else the field's norm. */
struct quantity {
    int column;
    struct mode mode;
};

struct comparison {
    double largest;       /* relative difference */
    double agrees_until;  /* the last time before one above the limit, or else the last compared */
    double least_visible; /* the least relative difference that rounding error would not hide */
    struct quantity culprit; /* that passed the limit first */
    bool agrees;             /* throughout */
};

/* What a run has sampled. */
struct sampled {
    const struct table *series;
    const struct norms *norms;
};

/* Of the field's norm, the complex amplitudes of the packed `modes`, and the norms of both. */
struct comparison compare_runs(struct sampled own, struct sampled finer, const double *modes,
                               int mode_count, const struct wave_setting *setting, double limit);
