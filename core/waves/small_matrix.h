/* Dense algebra on complex matrices of a dozen or so columns. At that size LAPACK's own routines
 * spend most of their time on guarding against overflow, so the entries here must be of order 1 at
 * the largest. Matrices are column-major, have no more columns than rows, and are overwritten. */
#pragma once
#include <complex.h>
#include <stdbool.h>

/* Finds the singular values, falling, and returns how many exceed both `least` and `share` of the
 * first, up to `most`. That many columns of `basis`, of length `columns`, become the conjugates of
 * the right singular vectors, which span the matrix's rows. A failure returns 0. */
int matrix_row_space(int rows, int columns, double complex *matrix, double least, double share,
                     int most, double *singular, double complex *basis);

/* The solution replaces the top of each of the `sides` columns of `right`. False if the matrix's
 * columns are dependent. */
bool matrix_least_squares(int rows, int columns, double complex *matrix, int sides,
                          double complex *right);

/* Of the square at the top of the matrix. False if they do not converge. */
bool matrix_eigenvalues(int rows, int columns, double complex *matrix, double complex *values);
