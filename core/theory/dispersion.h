/* Linear theory: the roots of a medium's dispersion relation. A root is a complex
 * frequency omega + i gamma, of a wave exp(i k.x - i omega t + gamma t). */
#pragma once
#include "base/arena.h"
#include "grid/modes.h"
#include "theory/medium.h"

void medium_add(struct medium *medium, struct arena *arena, double charge, double mass,
                const struct maxwellian *maxwellian, struct linear_collisions collisions);

/* False only where no root can grow. It is much cheaper than the roots. */
bool medium_may_be_unstable(const struct medium *medium, const double k[3]);

enum { ROOTS_MAX = 24 };

/* The least damped ones, by falling growth rate. */
struct roots {
    int count;
    double complex values[ROOTS_MAX];
};

/* Leaves out those faster than `omega_max`, unless that is NAN. There are none where no theory is
 * known. */
struct roots dispersion_roots(const struct medium *medium, const double k[3], int polarisation,
                              double omega_max);

/* Among `roots` and any other that lies close by. NAN if there is none. */
double complex dispersion_nearest(const struct medium *medium, const double k[3], int polarisation,
                                  const struct roots *roots, double complex frequency);

/* The first root, with a frequency that is not negative. If two roots share its rate, that is half
 * their difference: the frequency in the frame where the wave stands. NAN if there is none. */
double complex dispersion_leader(const struct roots *roots);
