/* The field and the integrals at any time within a long step. The charge's Fourier modes follow a
 * quintic through their values and two derivatives at each end, which the moments give exactly. */
#pragma once
#include "diagnostics/diagnostics.h"

struct interpolant;
struct interpolant *interpolant_new(const struct plasma *plasma,
                                    const struct solver_methods *methods, void *solver);

/* Takes the present state as the later end, unless it is that already. */
void interpolant_extend(struct interpolant *self, double t);

/* The Poisson solver then holds the modes of that time, until interpolant_restore. */
struct observation interpolant_visit(struct interpolant *self, double t);
void interpolant_restore(struct interpolant *self);

/* The self-consistent field at the time that is being visited. */
double *const *interpolant_field(struct interpolant *self);
