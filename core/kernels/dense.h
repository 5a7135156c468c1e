/* A Fourier multiplier on a short axis. Splitting the line into its even and odd parts under
 * reflection halves the work. */
#pragma once
#include "kernels/lanes.h"

enum { DENSE_HALF = DENSE_LIMIT / 2 + 1 };

SPECIALISED void dense_block(const struct dense_matrix *matrix, const double *in, double *out,
                             size_t stride, const int vectors)
{
    size_t n = matrix->length, half = (n + 1) / 2;
    vec even[DENSE_HALF][2], odd[DENSE_HALF][2], first[2], parity = splat(matrix->odd ? -1 : 1);
    /* Taking the first value out keeps a constant free of rounding error. */
    UNROLLED
    for (int v = 0; v < vectors; v++)
        first[v] = load(in + (size_t)v * LANES);
    for (size_t j = 0; j < half; j++)
        UNROLLED
    for (int v = 0; v < vectors; v++) {
        vec a = load(in + j * stride + (size_t)v * LANES) - first[v];
        vec b = load(in + (n - 1 - j) * stride + (size_t)v * LANES) - first[v];
        even[j][v] = a + b;
        odd[j][v] = a - b;
    }
    for (size_t i = 0; i < half; i += 2) {
        vec of_even[2][2], of_odd[2][2];
        UNROLLED
        for (int row = 0; row < 2; row++)
            UNROLLED
        for (int v = 0; v < vectors; v++)
            of_even[row][v] = of_odd[row][v] = splat(0);
        for (size_t j = 0; j < half; j++)
            UNROLLED
        for (int row = 0; row < 2; row++) {
            const double *entry = matrix->entries + 2 * ((i + row) * half + j);
            UNROLLED
            for (int v = 0; v < vectors; v++) {
                of_even[row][v] = madd(splat(entry[0]), even[j][v], of_even[row][v]);
                of_odd[row][v] = madd(splat(entry[1]), odd[j][v], of_odd[row][v]);
            }
        }
        UNROLLED
        for (int row = 0; row < 2; row++)
            UNROLLED
        for (int v = 0; v < vectors; v++)
            if (i + row < half) {
                vec constant = matrix->odd ? splat(0) : first[v];
                store(out + (n - 1 - i - row) * stride + (size_t)v * LANES,
                      madd(parity, of_even[row][v] - of_odd[row][v], constant));
                store(out + (i + row) * stride + (size_t)v * LANES,
                      of_even[row][v] + of_odd[row][v] + constant);
            }
    }
}

static void run_dense(const struct dense_matrix *shared, const double *in, double *out,
                      size_t stride, size_t columns)
{
    const struct dense_matrix matrix = *shared;
    const size_t block = (size_t)2 * LANES;
    size_t column = 0;
    for (; column + block <= columns; column += block)
        dense_block(&matrix, in + column, out + column, stride, 2);
    if (column < columns)
        dense_block(&matrix, in + column, out + column, stride, 1);
}
