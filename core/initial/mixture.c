#include "initial/mixture.h"

/* The share of a Maxwellian's norm in the top third of the degrees, along one axis of a frame that
 * it exceeds by `shift` thermal speeds in drift and by the share `spread` in theta. */
static double tail_share(double shift, double spread, int order)
{
    double below = 0, coefficient = 1, all = 0, tail = 0;
    for (int n = 0; n <= order; n++) {
        all += coefficient * coefficient;
        tail += 3 * n > 2 * order ? coefficient * coefficient : 0;
        double next = (shift * coefficient + spread * sqrt(n) * below) / sqrt(n + 1);
        below = coefficient;
        coefficient = next;
    }
    /* A norm far above the density's is made by rounding error as much as by the component. */
    return all < 1e12 ? sqrt(tail / all) : 1;
}

bool mixture_needs_parts(const struct species_profile *profile)
{
    const struct source *source = &profile->source;
    for (int component = 0; source->end > 1 && component < source->end; component++)
        for (int d = 0; profile->components[component].density > 0 && d < source->dimension; d++) {
            const struct frame *shape = &profile->components[component].shape;
            double theta = fmax(profile->variance[d], profile->hottest[d] / HOTTEST_OVER_FRAME);
            double shift = (shape->drift[d] - profile->mean.drift[d]) / sqrt(theta);
            /* A frame that a halo has heated resolves the core's filaments for too short a time. */
            if (theta > 2 * profile->variance[d] ||
                !(tail_share(shift, shape->theta[d] / theta - 1, source->species->order) < 1e-3))
                return true;
        }
    return false;
}
