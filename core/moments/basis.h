/* The multi-indices |alpha| <= M in any dimension, ordered by degree, then by alpha_y + alpha_z,
 * then by alpha_z. So index 0 is the density and 1 + d is e_d. */
#pragma once
#include "base/arena.h"

#include <stdint.h>

/* The index of a coefficient outside the basis. Kernels keep a zero there. */
enum { ABSENT = -1 };

struct basis {
    int dimension, order;
    size_t count;
    int (*alpha)[3];
    size_t *degree_start; /* [0..order + 1], then `count` again */

    /* [index][axis]: alpha - e_d, alpha - 2 e_d and alpha + e_d. Row ABSENT exists too. */
    int32_t *lower, *lower2, *raise;
    double *raised; /* [index][axis]: alpha_d + 1 */

    /* Every line along an axis, from alpha_d = 0 up. ABSENT ends each. */
    int32_t *lines[3];
    size_t line_entries;

    /* Turns a stored coefficient into an orthonormal one, if unit = hermite_unit(order, theta). */
    double *to_orthonormal;
    double unit_at_theta_1;
};

double basis_count(int dimension, int order);
const struct basis *basis_new(struct arena *arena, int dimension, int order);

static inline int32_t basis_raise(const struct basis *basis, int32_t index, int axis)
{
    return basis->raise[index * basis->dimension + axis];
}

static inline int32_t basis_pair(const struct basis *basis, int first, int second)
{
    return basis_raise(basis, 1 + first, second);
}

/* The axis along which the index has its highest degree. */
static inline int basis_highest_axis(const struct basis *basis, size_t index)
{
    const int *alpha = basis->alpha[index];
    int axis = alpha[1] > alpha[0];
    return alpha[2] > alpha[axis] ? 2 : axis;
}
