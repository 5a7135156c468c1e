/* How far the truncated response is from the exact one. E and B count separately, each against the
 * size that it has at the time, so that a weak stretch counts as much as a strong one. */
#pragma once
#include "response/truncated.h"

/* The exact response, with the sizes that errors are measured against. */
struct yardstick {
    struct exact_response exact;
    double end;       /* of what matters: an instability saturates */
    bool covers_run;  /* nothing that matters lies beyond it */
    double *sizes[2]; /* of E and of B, at each sample */
    double *peaks;    /* of both, so far */
};

/* Below `floor` times its peak, the run's field is no longer the linear response. */
struct yardstick yardstick_of(struct arena *arena, const struct medium *medium,
                              const struct ripple *ripple, double duration, double floor,
                              double most_work);

struct mismatch {
    double holds_until;     /* the last time before the error passes the limit; infinite if it never
                               does */
    double largest;         /* error */
    double largest_of_peak; /* the same against the field's peak so far */
    double level;           /* of the field against that peak, when the error passed the limit */
    bool after_cascade;     /* by then, streaming alone had carried the ripple to the top degree */
    double work;            /* coefficients that were updated */
};

struct mismatch_request {
    double limit;
    double fading;    /* the rate at which collisions wipe out what the truncation gets wrong */
    bool stops_early; /* at the limit */
};

struct mismatch mismatch_of(const struct yardstick *yardstick, const struct truncated_plan *plan,
                            struct mismatch_request request);
