#pragma once
#include "field/field.h"

extern const struct field_methods maxwell_methods;

/* One of this rank's Fourier coefficients of B, in the order of the transform, along a unit vector.
 */
double complex maxwell_magnetic_mode(const struct field *field, size_t entry,
                                     const double along[3]);
