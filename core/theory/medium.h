/* A uniform plasma as linear theory sees it: a sum of drifting Maxwellians. */
#pragma once
#include "moments/fluid.h"
#include "theory/susceptibility.h"

#include <stdbool.h>

struct medium {
    double screening;   /* by Boltzmann electrons, as a squared wavenumber */
    double light_speed; /* 0 if it is electrostatic */
    double magnetic[3];
    int velocity_dimension;
    int count;
    struct medium_component {
        double frequency_squared; /* of its plasma oscillation */
        double charge_to_mass;
        struct frame shape;
        struct linear_collisions collisions;
    } * components;
};

static inline bool medium_is_magnetised(const struct medium *medium)
{
    return medium->magnetic[0] != 0 || medium->magnetic[1] != 0 || medium->magnetic[2] != 0;
}
