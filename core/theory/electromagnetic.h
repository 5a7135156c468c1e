/* Dispersion functions with magnetic fields, for the directions in which they have a closed form.
 * docs/magnetic.md lists those. */
#pragma once
#include "theory/medium.h"

enum wave_family {
    FAMILY_UNKNOWN,
    FAMILY_ELECTROSTATIC, /* the unmagnetised dielectric function holds */
    FAMILY_UNMAGNETISED,
    FAMILY_CIRCULAR, /* along B. It has two branches, one for each sense */
    FAMILY_BERNSTEIN,
    FAMILY_EXTRAORDINARY,
    FAMILY_ORDINARY,
};

/* The waves that one polarisation of one mode can show. */
struct branch {
    const struct medium *medium;
    enum wave_family family;
    double k[3], wavenumber;
    double axes[3][3];
    bool coupled[3]; /* unmagnetised: the components of E, along `axes`, that belong to it */
    int sense;       /* circular: 1 or -1 */
};

struct branch branch_of(const struct medium *medium, const double k[3], int polarisation);

/* Zero at a root. For the families past FAMILY_ELECTROSTATIC. */
double complex branch_value(const struct branch *branch, double complex omega);
