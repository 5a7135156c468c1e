#include "plasma/extrema.h"

#include "comm/comm.h"

enum { EXTREMES = 13 };

/* The first five are minima. */
static void list_extremes(struct extrema *s, double *list[EXTREMES])
{
    double *const all[EXTREMES] = {
        &s->low.density,  &s->low.theta,  s->low.drift,  s->low.drift + 1,  s->low.drift + 2,
        &s->high.density, &s->high.theta, s->high.drift, s->high.drift + 1, s->high.drift + 2,
        s->speed,         s->speed + 1,   s->speed + 2};
    for (int i = 0; i < EXTREMES; i++)
        list[i] = all[i];
}

struct extrema extrema_merge(const struct extrema *parts, int count)
{
    struct extrema merged = extrema_empty();
    double largest[EXTREMES], *list[EXTREMES];
    for (int i = 0; i < EXTREMES; i++)
        largest[i] = -INFINITY;
    for (int p = 0; p < count; p++) {
        struct extrema part = parts[p];
        list_extremes(&part, list);
        for (int i = 0; i < EXTREMES; i++)
            largest[i] = fmax(largest[i], i < 5 ? -*list[i] : *list[i]);
        merged.invalid_cell =
            part.invalid_cell < merged.invalid_cell ? part.invalid_cell : merged.invalid_cell;
    }
    comm_max(largest, EXTREMES);
    list_extremes(&merged, list);
    for (int i = 0; i < EXTREMES; i++)
        *list[i] = i < 5 ? -largest[i] : largest[i];
    return merged;
}

double extrema_drift_range(const struct extrema *extrema, int dimension)
{
    double range = 0;
    for (int d = 0; d < dimension; d++)
        range = fmax(range, extrema->high.drift[d] - extrema->low.drift[d]);
    return range;
}

double extrema_nonlinearity(const struct extrema *extrema, int dimension)
{
    const struct fluid *low = &extrema->low, *high = &extrema->high;
    double density = (high->density - low->density) / (high->density + fmax(low->density, 0));
    double theta = (high->theta - low->theta) / (2 * high->theta);
    return fmax(fmax(density, theta),
                extrema_drift_range(extrema, dimension) / (2 * sqrt(high->theta)));
}
