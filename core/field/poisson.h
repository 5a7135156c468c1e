/* -Laplace(phi) + screening phi = charge - mean(charge) and E = -grad(phi), by FFT, on slabs. */
#pragma once
#include "base/arena.h"
#include "grid/grid.h"

#include <complex.h>

struct poisson;

/* `stencil` is one of FHME_POISSON_. */
struct poisson *poisson_new(struct arena *arena, const struct grid *grid, int stencil,
                            double screening);

/* The array to fill before each solve: one value per local cell. */
double *poisson_charge(struct poisson *poisson);

/* The outputs come from an arena, whose alignment the plans rely on. */
void poisson_solve(struct poisson *poisson, double *const field[3]);

/* The two halves of a solve. The modes between them are this rank's, and may be replaced. */
double complex *poisson_transform(struct poisson *poisson);
void poisson_field(struct poisson *poisson, double *const field[3]);
double complex *poisson_modes(struct poisson *poisson);
size_t poisson_mode_count(const struct poisson *poisson);
const double *poisson_wavenumbers(const struct poisson *poisson, int axis);
/* A mode times -i and this factor is the field's Fourier coefficient. */
const double *poisson_field_factors(const struct poisson *poisson, int axis);
/* Those of grid/modes.h: negative for a reversed mode, and NO_MODE where another entry holds it
 * too. */
const double *poisson_codes(const struct poisson *poisson);

/* Between any values on the cells and their Fourier coefficients. The first replaces the charge and
 * its modes. The last gives one component of the field, plus the `added` coefficients if any. */
void poisson_forward(struct poisson *poisson, const double *cells, double complex *modes);
void poisson_backward(struct poisson *poisson, const double complex *modes, double *cells);
void poisson_field_plus(struct poisson *poisson, int axis, const double complex *added,
                        double *cells);

/* These refer to the modes. */
double poisson_mean_square_field(const struct poisson *poisson);
double poisson_mean_square_potential(const struct poisson *poisson);
void poisson_potential(struct poisson *poisson, double *potential);

/* The root mean square of the charge's variation, and of its part whose phase per cell exceeds
 * `phase` along any axis. */
void poisson_spectrum(const struct poisson *poisson, double phase, double *all, double *top);
