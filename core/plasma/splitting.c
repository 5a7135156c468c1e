#include "plasma/splitting.h"

const struct splitting strang_splitting = {1, {0.5, 0.5}, {1}};

#define B1 0.0829844064174052
#define B2 0.396309801498368
#define B3 (-0.0390563049223486)
#define A1 0.245298957184271
#define A2 0.604872665711080
const struct splitting nystrom_splitting = {6,
                                            {B1, B2, B3, 1 - 2 * (B1 + B2 + B3), B3, B2, B1},
                                            {A1, A2, 0.5 - A1 - A2, 0.5 - A1 - A2, A2, A1}};

/* Collisions cannot run backwards like some of the kicks, so they come at the ends of a step and in
 * its middle, with Simpson's weights. */
bool splitting_kick(const struct plasma *plasma, const struct splitting *splitting,
                    struct kicker kicker, int index, double t, double dt, struct error *error)
{
    double kick = splitting->kick[index] * dt;
    bool at_end = index == 0 || index == splitting->streams;
    if (!plasma->collisions || (!at_end && 2 * index != splitting->streams)) {
        kicker.kick(kicker.solver, kick);
        return true;
    }
    /* Collisions within one species commute with the kick, which then need not be halved. */
    bool commute = plasma->species_count == 1 && !plasma->model->collisions->call->reservoir;
    double share = !at_end ? 2.0 / 3 : splitting->streams == 1 ? 0.5 : 1.0 / 6;
    double before = at_end ? index > 0 : commute ? 1 : 0.5;
    if (before > 0)
        kicker.kick(kicker.solver, before * kick);
    if (!kicker.collide(kicker.solver, t, share * dt, !at_end, error))
        return false;
    if (before < 1)
        kicker.kick(kicker.solver, (1 - before) * kick);
    return true;
}
