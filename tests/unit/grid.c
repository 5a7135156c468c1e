#include "field/poisson.h"
#include "kernels/multiplier.h"
#include "unit.h"

static void check_poisson(int dimension, const int cells[3], int stencil)
{
    const double length[3] = {3, 5, 7};
    struct grid grid = grid_make(dimension, cells, length);
    struct box_transform *box = box_transform_new(arena, &grid);
    struct poisson *poisson = poisson_new(arena, box, stencil, 0);
    double k[3] = {0}, gradient[3] = {0}, laplacian = 0, *field[3], x[3];
    for (int d = 0; d < dimension; d++) {
        k[d] = 2 * M_PI / length[d] * floor(random_between(1, ceil(cells[d] / 2.0)));
        double dx = grid.dx[d];
        bool exact = stencil == FHME_POISSON_SPECTRAL;
        gradient[d] = exact ? k[d] : sin(k[d] * dx) / dx;
        laplacian += exact ? k[d] * k[d] : (2 - 2 * cos(k[d] * dx)) / (dx * dx);
        field[d] = NEW(arena, double, grid.local_cells);
    }
    double *phase = NEW(arena, double, grid.local_cells),
           *charge = NEW(arena, double, grid.local_cells);
    double complex *source = NEW(arena, double complex, box->count);
    for (size_t cell = 0; cell < grid.local_cells; cell++) {
        grid_centre(&grid, cell, x);
        phase[cell] = 1 + k[0] * x[0] + k[1] * x[1] + k[2] * x[2];
        charge[cell] = 1 + cos(phase[cell]);
    }
    box_forward(box, charge, source);
    for (int d = 0; d < dimension; d++)
        poisson_field(poisson, source, d, NULL, field[d]);
    for (size_t cell = 0; cell < grid.local_cells; cell++)
        ASSERT_NEAR(charge[cell], 1 + cos(phase[cell]), 0);
    for (size_t cell = 0; cell < grid.local_cells; cell++)
        for (int d = 0; d < dimension; d++)
            ASSERT_NEAR(field[d][cell], gradient[d] / laplacian * sin(phase[cell]), 1e-12);
}

/* FFTW plans some odd lengths only with buffers. */
static void poisson_solves_a_wave_on_any_grid(void)
{
    for (int stencil = FHME_POISSON_THREE_POINT; stencil <= FHME_POISSON_SPECTRAL; stencil++)
        for (int n = 3; n < 200; n += n < 50 ? 1 : 3) {
            check_poisson(1, (int[]){n, 1, 1}, stencil);
            check_poisson(2, (int[]){n % 2 ? 4 : n, n % 2 ? n : 5, 1}, stencil);
            check_poisson(3, (int[]){3, 4, n}, stencil);
        }
}

static void check_multiplier(int n, bool odd)
{
    enum { COLUMNS = 24 };
    struct multiplier *multiplier = multiplier_new(arena, kernels_select(SIMD_AUTO), n, odd, 2);
    for (int mode = 0; mode <= n / 2; mode++)
        multiplier_factors(multiplier)[mode] = odd ? mode : 1.0 / (1 + mode);
    multiplier_prepare(multiplier);
    size_t size = (size_t)2 * n * COLUMNS;
    double *values = NEW(arena, double, size), *expected = NEW(arena, double, size);
    for (size_t i = 0; i < size; i++) {
        int column = (int)(i % COLUMNS), mode = 7 * column % ((n + 1) / 2);
        size_t row = i / COLUMNS;
        double phase = 2 * M_PI * mode * (double)row / n + column;
        values[i] = 3 + sin(phase);
        expected[i] = odd ? mode * cos(phase) : 3 + sin(phase) / (1 + mode);
    }
    multiplier_apply_in_team(multiplier, (struct lines){values, values, 2, COLUMNS}, 2);
    for (size_t i = 0; i < size; i++)
        ASSERT_NEAR(values[i], expected[i], 1e-10);
}

static void multipliers_act_mode_by_mode(void)
{
    for (int n = 1; n <= 140; n++) {
        check_multiplier(n, true);
        check_multiplier(n, false);
    }
}

CU_TestInfo grid_tests[] = {TEST(poisson_solves_a_wave_on_any_grid),
                            TEST(multipliers_act_mode_by_mode), CU_TEST_INFO_NULL};
