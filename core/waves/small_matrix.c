#include "waves/small_matrix.h"

#include "grid/fft.h"

#include <fhme/plugin.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* A complex number in one SIMD register. C's own product also checks for infinities. */
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

static pair swapped(pair x)
{
    return (pair){x[1], x[0]};
}

static pair times(double complex factor, pair x)
{
    return creal(factor) * x + (pair){-cimag(factor), cimag(factor)} * swapped(x);
}

/* The unitary map I - weight v v*, of Householder. */
struct reflector {
    int length;
    double complex weight, *v;
};

/* The one that takes `x` onto the first axis. `image` receives where it lands, and `v` may be `x`.
 */
static struct reflector reflector_of(const double complex *x, int length, int stride,
                                     double complex *v, double *image)
{
    double square = 0;
    for (int i = 0; i < length; i++) {
        v[i] = x[i * stride];
        square += squared_modulus(v[i]);
    }
    if (square < DBL_MIN / DBL_EPSILON) {
        *image = 0;
        return (struct reflector){length, 0, v};
    }
    *image = -copysign(sqrt(square), creal(v[0]));
    v[0] -= *image;
    return (struct reflector){length, conj(v[0]) / squared_modulus(v[0]) / -*image, v};
}

/* Maps `count` vectors that start `apart`, and whose own entries lie a `stride` apart. They go two
 * at a time, and an odd one out goes beside itself. */
FHME_SIMD static void reflect(const struct reflector *map, double complex *first, int stride,
                              int count, int apart)
{
    typedef double pairs __attribute__((vector_size(32)));
    int length = map->length;
    pairs v[length], turned[length], x[length]; /* `turned` is i v */
    for (int i = 0; i < length; i++) {
        double real = creal(map->v[i]), imaginary = cimag(map->v[i]);
        v[i] = (pairs){real, imaginary, real, imaginary};
        turned[i] = (pairs){-imaginary, real, -imaginary, real};
    }
    for (int n = 0; n < count; n += 2) {
        pair *one = (pair *)first + n * apart, *other = n + 1 < count ? one + apart : one;
        pairs real = {0}, imaginary = {0};
        for (int i = 0; i < length; i++) {
            pair a = one[i * stride], b = other[i * stride];
            x[i] = (pairs){a[0], a[1], b[0], b[1]};
            real += v[i] * x[i];
            imaginary += turned[i] * x[i];
        }
        real += (pairs){real[1], real[0], real[3], real[2]};
        imaginary += (pairs){imaginary[1], imaginary[0], imaginary[3], imaginary[2]};
        pairs along = creal(map->weight) * real - cimag(map->weight) * imaginary,
              across = creal(map->weight) * imaginary + cimag(map->weight) * real;
        for (int i = 0; i < length; i++) {
            pairs image = x[i] - (along * v[i] + across * turned[i]);
            one[i * stride] = (pair){image[0], image[1]};
            other[i * stride] = (pair){image[2], image[3]};
        }
    }
}

/* Reflectors from both sides leave a real bidiagonal matrix, which LAPACK decomposes. */
int matrix_row_space(int rows, int columns, double complex *matrix, double least, double share,
                     int most, double *singular, double complex *basis)
{
    struct reflector of_rows[columns];
    double complex kept[columns][columns];
    double above[columns], vectors[columns][columns], work[4 * columns];
    memset(vectors, 0, sizeof vectors);
    for (int k = 0; k < columns; k++) {
        double complex *corner = matrix + k * rows + k;
        int later = columns - k - 1;
        vectors[k][k] = 1;
        struct reflector map = reflector_of(corner, rows - k, 1, corner, &singular[k]);
        if (!later)
            break;
        reflect(&map, corner + rows, 1, later, rows);
        of_rows[k] = reflector_of(corner + rows, later, rows, kept[k], &above[k]);
        reflect(&of_rows[k], corner + rows + 1, rows, rows - k - 1, 1);
    }
    /* As the left vectors of its transpose, which lie along LAPACK's columns. */
    if (LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'L', columns, 0, columns, 0, singular, above, NULL, 1,
                            vectors[0], columns, NULL, 1, work))
        return 0;
    int rank = 0;
    for (; rank < most && singular[rank] > fmax(least, share * singular[0]); rank++)
        for (int i = 0; i < columns; i++)
            basis[rank * columns + i] = vectors[rank][i];
    for (int k = columns - 1; k--;) {
        of_rows[k].weight = conj(of_rows[k].weight);
        reflect(&of_rows[k], basis + k + 1, 1, rank, columns);
    }
    return rank;
}

bool matrix_least_squares(int rows, int columns, double complex *matrix, int sides,
                          double complex *right)
{
    double diagonal[columns];
    for (int k = 0; k < columns; k++) {
        double complex *corner = matrix + k * rows + k;
        struct reflector map = reflector_of(corner, rows - k, 1, corner, &diagonal[k]);
        if (diagonal[k] == 0)
            return false;
        if (k + 1 < columns)
            reflect(&map, corner + rows, 1, columns - k - 1, rows);
        reflect(&map, right + k, 1, sides, rows);
    }
    for (double complex *x = right; x < right + sides * rows; x += rows)
        for (int k = columns; k--;) {
            double complex solved = x[k] /= diagonal[k];
            for (int i = 0; i < k; i++)
                ((pair *)x)[i] -= times(solved, ((pair *)matrix)[k * rows + i]);
        }
    return true;
}

/* A similar matrix with zeros below its subdiagonal. */
static void make_hessenberg(int rows, int size, double complex a[][rows])
{
    double complex v[size];
    for (int k = 1; k + 1 < size; k++) {
        double image;
        struct reflector map = reflector_of(&a[k - 1][k], size - k, 1, v, &image);
        memset(&a[k - 1][k], 0, (size - k) * sizeof **a);
        a[k - 1][k] = image;
        reflect(&map, &a[k][k], 1, size - k, rows);
        for (int i = 0; i < map.length; i++)
            v[i] = conj(v[i]);
        map.weight = conj(map.weight);
        reflect(&map, a[k], rows, size, 1);
    }
}

/* (x, y) becomes (c* x + s* y, c y - s x), for `count` entries that lie a `stride` apart. */
static void rotate(double complex c, double complex s, double complex *x, double complex *y,
                   int count, int stride)
{
    for (int i = 0; i < count * stride; i += stride) {
        pair first = ((pair *)x)[i], second = ((pair *)y)[i];
        ((pair *)x)[i] = times(conj(c), first) + times(conj(s), second);
        ((pair *)y)[i] = times(c, second) - times(s, first);
    }
}

/* One step of the QR algorithm, on the block from `low` to `high`. */
static void iterate(int rows, double complex a[][rows], int low, int high, double complex shift)
{
    double complex x = a[low][low] - shift, y = a[low][low + 1];
    for (int k = low; k < high; k++) {
        double size = sqrt(squared_modulus(x) + squared_modulus(y));
        double complex c = size > 0 ? x / size : 1, s = size > 0 ? y / size : 0;
        if (k > low) {
            a[k - 1][k] = size;
            a[k - 1][k + 1] = 0;
        }
        rotate(c, s, &a[k][k], &a[k][k + 1], high - k + 1, rows);
        int last = k + 2 < high ? k + 2 : high;
        rotate(conj(c), conj(s), &a[k][low], &a[k + 1][low], last - low + 1, 1);
        x = a[k][k + 1];
        y = a[k][last];
    }
}

/* Wilkinson's: the eigenvalue of the last two rows and columns that is nearer to the last entry. */
static double complex shift_of(int rows, double complex a[][rows], int high)
{
    double complex last = a[high][high], half = (a[high - 1][high - 1] - last) / 2,
                   product = a[high][high - 1] * a[high - 1][high],
                   root = csqrt(half * half + product);
    double complex far = creal(conj(half) * root) > 0 ? half + root : half - root;
    return far == 0 ? last : last - product / far;
}

static bool splits_at(int rows, double complex a[][rows], int k)
{
    return squared_modulus(a[k - 1][k]) <=
           DBL_EPSILON * DBL_EPSILON *
               (squared_modulus(a[k - 1][k - 1]) + squared_modulus(a[k][k]));
}

bool matrix_eigenvalues(int rows, int columns, double complex *matrix, double complex *values)
{
    /* A matrix that only permutes is a fixed point of the usual shift, so some shifts are off. */
    enum { ODD_SHIFT_EVERY = 10, STEPS_MAX = 100 };
    double complex(*a)[rows] = (double complex(*)[rows])matrix;
    make_hessenberg(rows, columns, a);
    for (int high = columns - 1, steps = 0; high >= 0;) {
        int low = high;
        while (low && !splits_at(rows, a, low))
            low--;
        if (low == high) {
            values[high] = a[high][high];
            high--;
            steps = 0;
        } else if (++steps > STEPS_MAX) {
            return false;
        } else {
            iterate(rows, a, low, high,
                    steps % ODD_SHIFT_EVERY ? shift_of(rows, a, high)
                                            : a[high][high] + cabs(a[high - 1][high]));
        }
    }
    return true;
}
