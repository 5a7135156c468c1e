/* Velocity integrals of a function f(x, v), by the midpoint rule on [-v_max, v_max] per axis. For
 * a smooth f that vanishes at the ends, the rule converges faster than any power. */
#pragma once
#include "initial/source.h"

/* Sets source->points to the fewest that give converged moments, or warns that none do. */
bool quadrature_choose(struct source *source, const struct grid *grid, struct warnings *warnings,
                       struct error *error);

bool quadrature_fluid(const struct source *source, int points, const double x[3],
                      struct fluid *fluid, struct error *error);

/* Adds the variance along each axis to `theta`. */
void quadrature_variances(const struct source *source, const double x[3], const struct fluid *fluid,
                          double theta[3]);

/* Raises `hottest` to the theta of the Gaussian that f's far tail follows along each axis through
 * the drift. False if a tail falls more slowly than any Gaussian, and is not negligible. */
bool quadrature_tails(const struct source *source, const double x[3], const struct fluid *fluid,
                      double hottest[3]);

/* The velocity at which f is largest. */
void quadrature_peak(const struct source *source, const double x[3], double peak[3]);

/* The most points that any rule uses per axis, before the basis adds its own needs. */
int quadrature_limit(int dimension);

static inline double quadrature_node(const struct source *source, int points, int index)
{
    return source->species->v_max * ((2.0 * index + 1) / points - 1);
}
