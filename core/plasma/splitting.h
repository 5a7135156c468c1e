/* Splitting into streaming and acceleration, which both solvers can solve exactly. */
#pragma once
#include "plasma/plasma.h"

/* A step is kick[0], stream[0], kick[1], and so on to kick[streams], each as a share of it. */
struct splitting {
    int streams;
    double kick[7], stream[6];
};

extern const struct splitting strang_splitting;
/* Blanes and Moan's SRKN6b, of fourth order (J. Comput. Appl. Math. 142, 313). */
extern const struct splitting nystrom_splitting;

/* What a solver does between two streams. `within_step` says that its state is no plasma's. */
struct kicker {
    void (*kick)(void *solver, double dt);
    bool (*collide)(void *solver, double t, double dt, bool within_step, struct error *error);
    void *solver;
};

/* Kick number `index` of a step of `dt`, at time t, with any collisions before, within or after it.
 */
bool splitting_kick(const struct plasma *plasma, const struct splitting *splitting,
                    struct kicker kicker, int index, double t, double dt, struct error *error);
