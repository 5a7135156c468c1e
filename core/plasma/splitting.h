/* Splitting into streaming and acceleration, which both solvers can solve exactly. */
#pragma once
#include "plasma/plasma.h"

/* A step is kick[0], stream[0], kick[1], and so on to kick[streams], each as a share of it. */
struct splitting {
    int streams;
    double kick[7], stream[6];
};

enum { SPLITTING_HALVINGS = 6 };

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

/* The frequency that a step must resolve at the start: the plasma's, or that of the main wave. */
double splitting_first_frequency(const struct profile *profile);

/* The same, raised as far as the present state and a solver's own `rate` demand. It rises by
 * whole factors, as a step that followed every oscillation would pump energy into it. */
double splitting_frequency(const struct plasma *plasma, double rate);

/* `dt`, within the scheme's cap, and halved until it follows the external field from time t. */
double splitting_step(const struct plasma *plasma, double t, double dt);
