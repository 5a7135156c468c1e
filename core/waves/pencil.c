#include "waves/pencil.h"

#include <lapacke.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { SAMPLES = PENCIL_SAMPLES, LAGS = PENCIL_TERMS + 2, STARTS = SAMPLES + 1 - LAGS, WORK = 512 };

/* Column-major. The solution replaces the top of `right`. */
static bool least_squares(int rows, int columns, double complex *matrix, int sides,
                          double complex *right)
{
    double complex work[WORK];
    return !LAPACKE_zgels_work(LAPACK_COL_MAJOR, 'N', rows, columns, sides, matrix, rows, right,
                               rows, work, WORK);
}

/* The factor by which each term changes from one sample to the next. Returns how many there are,
 * and in `unexplained` the least singular value of the samples' Hankel matrix. */
static int find_factors(const struct pencil_window *window, double complex *factors,
                        double *unexplained)
{
    double complex hankel[LAGS][STARTS], vectors[LAGS][LAGS], work[WORK];
    double singular[LAGS], real_work[5 * LAGS];
    for (int lag = 0; lag < LAGS; lag++)
        memcpy(hankel[lag], window->samples + lag, sizeof hankel[lag]);
    if (LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'S', STARTS, LAGS, hankel[0], STARTS, singular,
                            NULL, 1, vectors[0], LAGS, work, WORK, real_work))
        return 0;
    *unexplained = singular[LAGS - 1];
    int rank = 0;
    while (rank < PENCIL_TERMS && singular[rank] > fmax(1e-8 * singular[0], 10 * window->noise))
        rank++;

    /* The factors are the eigenvalues of the map that advances the leading vectors by one lag. */
    double complex early[PENCIL_TERMS][LAGS - 1], late[PENCIL_TERMS][LAGS - 1];
    for (int term = 0; term < rank; term++)
        for (int lag = 0; lag < LAGS - 1; lag++) {
            early[term][lag] = vectors[lag][term];
            late[term][lag] = vectors[lag + 1][term];
        }
    bool solved = rank && least_squares(LAGS - 1, rank, early[0], rank, late[0]) &&
                  !LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', rank, late[0], LAGS - 1, factors,
                                      NULL, 1, NULL, 1, work, WORK, real_work);
    return solved ? rank : 0;
}

/* A term is counted from the end where it is largest, so that its powers cannot overflow. */
static int largest_sample(double complex factor)
{
    return cabs(factor) > 1 ? SAMPLES - 1 : 0;
}

static void fill_powers(double complex factor, double complex powers[SAMPLES])
{
    int first = largest_sample(factor), direction = first ? -1 : 1;
    double complex power = 1, ratio = first ? 1 / factor : factor;
    for (int i = 0; i < SAMPLES; i++, power *= ratio)
        powers[first + direction * i] = power;
}

static bool is_finite(const double complex *values)
{
    double sum = 0;
    for (int i = 0; i < SAMPLES; i++)
        sum += fabs(creal(values[i])) + fabs(cimag(values[i]));
    return sum < 1e100;
}

int pencil_invert(const struct pencil_window *window, struct exponential terms[PENCIL_TERMS])
{
    if (!is_finite(window->samples) || !is_finite(window->delayed))
        return 0;
    double complex factors[PENCIL_TERMS], powers[PENCIL_TERMS][SAMPLES], weights[2][SAMPLES];
    double unexplained = 0;
    int rank = find_factors(window, factors, &unexplained), count = 0;
    for (int term = 0; term < rank; term++)
        fill_powers(factors[term], powers[term]);
    memcpy(weights[0], window->samples, sizeof weights[0]);
    memcpy(weights[1], window->delayed, sizeof weights[1]);
    if (!rank || !least_squares(SAMPLES, rank, powers[0], 2, weights[0]))
        return 0;

    double middle = window->start + window->spacing * (SAMPLES - 1) / 2;
    double alias = 2 * M_PI / window->spacing;
    for (int term = 0; term < rank; term++) {
        double complex precise = I * clog(factors[term]) / window->spacing;
        double complex unaliased = I * clog(weights[1][term] / weights[0][term]) / window->delay;
        struct exponential found = {
            precise + alias * round(creal(unaliased - precise) / alias), weights[0][term],
            window->start + window->spacing * largest_sample(factors[term])};
        found.amplitude = exponential_at(&found, middle);
        found.at = middle;
        if (cabs(found.frequency - unaliased) * window->delay < 0.02 &&
            cabs(found.amplitude) > 3 * unexplained)
            terms[count++] = found;
    }
    return count;
}
