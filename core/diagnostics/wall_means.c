#include "diagnostics/wall_means.h"

static void add(struct wall_values *sum, const struct wall_values *part, double weight)
{
    sum->plasma_potential += weight * part->plasma_potential;
    for (int side = 0; side < SIDES; side++) {
        sum->potential[side] += weight * part->potential[side];
        for (int s = 0; s < FHME_MAX_SPECIES; s++)
            load_add(&sum->outflow[side][s], part->outflow[side][s], weight, 1);
    }
}

static void add_present(struct wall_values *sum, const struct plasma *plasma, double dt)
{
    sum->duration += dt;
    sum->plasma_potential += dt * plasma->field->plasma_potential;
    for (int side = 0; side < SIDES; side++) {
        sum->potential[side] += dt * plasma->field->walls[side].mean_potential;
        for (int s = 0; s < plasma->species_count; s++)
            load_add(&sum->outflow[side][s], plasma->outflow[side][s], dt, 1);
    }
}

void wall_means_add(struct wall_means *means, const struct plasma *plasma, double t, double dt)
{
    const double ratio = 1.25;
    double edge = floor(log(t) / log(ratio)), since_edge = fmax(0, t - pow(ratio, edge));
    if (!(t > dt && floor(log(t - dt) / log(ratio)) == edge)) {
        add_present(&means->latest, plasma, dt - since_edge);
        *means = (struct wall_means){means->latest};
    }
    add_present(&means->latest, plasma, fmin(dt, since_edge));
}

struct wall_values wall_means_of(const struct wall_means *means)
{
    struct wall_values mean = {means->earlier.duration + means->latest.duration};
    add(&mean, &means->earlier, 1 / mean.duration);
    add(&mean, &means->latest, 1 / mean.duration);
    return mean;
}
