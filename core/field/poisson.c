/* Each plane is transformed where it lies; then x is, on pencils. In 1D a plane is one number, and
 * the real-to-complex transform is the one along x. */
#include "field/poisson.h"

#include "comm/comm.h"
#include "grid/fft.h"
#include "grid/modes.h"
#include "grid/pencils.h"

#include <fhme/plugin.h>
#include <math.h>
#include <string.h>

struct poisson {
    const struct grid *grid;
    double screening;
    struct pencils *pencils; /* NULL on one rank, where slabs are pencils */
    size_t columns, modes;   /* doubles in a transformed plane; entries of `spectrum` */
    double *charge, *slab, *line;
    double complex *spectrum, *product;
    fftw_plan planes_forward, planes_backward, x_forward, x_backward;
    double *to_potential, *to_field[3], *wavenumbers[3];
    double *weight; /* in Parseval's sum */
    double *phase;  /* per cell, the largest along any axis */
    double *code;
};

static void tabulate_code(struct poisson *poisson, size_t entry, const int index[3])
{
    const struct grid *grid = poisson->grid;
    int mode[3] = {0};
    for (int d = 0; d < grid->dimension; d++) {
        mode[d] = grid_mode(index[d], grid->cells[d]);
        if (2 * mode[d] == grid->cells[d])
            return;
    }
    if (!mode_is_reversed(mode) || mode[grid->dimension - 1])
        poisson->code[entry] = mode_is_reversed(mode) ? -mode_code(mode) : mode_code(mode);
}

static void tabulate_mode(struct poisson *poisson, int stencil, size_t entry, const int index[3])
{
    const struct grid *grid = poisson->grid;
    double laplacian = 0, gradient[3] = {0};

    for (int d = 0; d < grid->dimension; d++) {
        int n = grid->cells[d], mode = grid_mode(index[d], n);
        double phase = 2 * FHME_PI * mode / n;
        bool spectral = stencil == FHME_POISSON_SPECTRAL;
        double root = (spectral ? phase : 2 * sin(phase / 2)) / grid->dx[d];
        laplacian += root * root;
        gradient[d] = 2 * mode == n ? 0 : (spectral ? phase : sin(phase)) / grid->dx[d];
        poisson->phase[entry] = fmax(poisson->phase[entry], fabs(phase));
    }
    if (laplacian == 0)
        return;
    int last = grid->dimension - 1;
    double cells = (double)grid->total_cells;
    poisson->to_potential[entry] = 1 / ((laplacian + poisson->screening) * cells);
    for (int d = 0; d <= last; d++) {
        poisson->wavenumbers[d][entry] = gradient[d];
        poisson->to_field[d][entry] = gradient[d] * poisson->to_potential[entry];
    }
    poisson->weight[entry] = (2 * index[last] % grid->cells[last] ? 2 : 1) / (cells * cells);
    tabulate_code(poisson, entry, index);
}

static void tabulate(struct poisson *poisson, struct arena *arena, int stencil, size_t first_column,
                     size_t width)
{
    const struct grid *grid = poisson->grid;
    poisson->to_potential = NEW(arena, double, poisson->modes);
    poisson->weight = NEW(arena, double, poisson->modes);
    poisson->phase = NEW(arena, double, poisson->modes);
    poisson->code = NEW(arena, double, poisson->modes);
    for (int d = 0; d < grid->dimension; d++) {
        poisson->to_field[d] = NEW(arena, double, poisson->modes);
        poisson->wavenumbers[d] = NEW(arena, double, poisson->modes);
    }
    size_t along_z = grid->cells[2] / 2 + 1;
    for (size_t entry = 0; entry < poisson->modes; entry++) {
        size_t column = first_column + entry % width;
        int index[3] = {(int)(entry / width), (int)(column / along_z), (int)(column % along_z)};
        tabulate_mode(poisson, stencil, entry, index);
    }
}

static void plan(struct poisson *p, struct arena *arena, int width)
{
    const struct grid *grid = p->grid;
    int n = grid->cells[0];
    if (grid->dimension == 1 && width) {
        p->x_forward = FFT_PLAN(arena, fftw_plan_dft_r2c_1d, n, p->line, p->spectrum);
        p->x_backward = FFT_PLAN(arena, fftw_plan_dft_c2r_1d, n, p->product, p->line);
    }
    if (grid->dimension == 1)
        return;
    int rank = grid->dimension - 1, reals = (int)grid->plane_cells, modes = (int)p->columns / 2;
    double complex *slab = (double complex *)p->slab, *line = (double complex *)p->line;
    p->planes_forward = FFT_PLAN(arena, fftw_plan_many_dft_r2c, rank, grid->cells + 1, grid->planes,
                                 p->charge, NULL, 1, reals, slab, NULL, 1, modes);
    p->planes_backward = FFT_PLAN(arena, fftw_plan_many_dft_c2r, rank, grid->cells + 1,
                                  grid->planes, slab, NULL, 1, modes, p->charge, NULL, 1, reals);
    if (!width)
        return;
    p->x_forward = FFT_PLAN(arena, fftw_plan_many_dft, 1, &n, width, line, NULL, width, 1,
                            p->spectrum, NULL, width, 1, FFTW_FORWARD);
    p->x_backward = FFT_PLAN(arena, fftw_plan_many_dft, 1, &n, width, p->product, NULL, width, 1,
                             line, NULL, width, 1, FFTW_BACKWARD);
}

struct poisson *poisson_new(struct arena *arena, const struct grid *grid, int stencil,
                            double screening)
{
    struct poisson *p = NEW(arena, struct poisson, 1);
    bool flat = grid->dimension == 1;
    size_t granule = flat ? 1 : 2, last = grid->cells[grid->dimension - 1];
    p->grid = grid;
    p->screening = screening;
    p->columns = flat ? 1 : 2 * (grid->plane_cells / last) * (last / 2 + 1);
    p->charge = NEW(arena, double, grid->local_cells);
    p->line = p->slab = flat ? p->charge : NEW(arena, double, grid->planes * p->columns);
    size_t first = 0, width = p->columns / granule;
    if (comm_size() > 1) {
        p->pencils = pencils_new(arena, grid, p->columns, granule);
        p->line = p->pencils->data;
        first = pencils_start(p->pencils, p->columns, comm_rank()) / granule;
        width = pencils_width(p->pencils, p->columns) / granule;
    }
    p->modes = width * (flat ? grid->cells[0] / 2 + 1 : grid->cells[0]);
    p->spectrum = NEW(arena, double complex, p->modes);
    p->product = NEW(arena, double complex, p->modes);
    plan(p, arena, (int)width);
    if (width)
        tabulate(p, arena, stencil, first, width);
    return p;
}

double *poisson_charge(struct poisson *poisson)
{
    return poisson->charge;
}

static void transform_back(struct poisson *p, double *out)
{
    bool flat = p->grid->dimension == 1;
    if (flat && !p->pencils)
        fftw_execute_dft_c2r(p->x_backward, p->product, out);
    else if (p->x_backward)
        fftw_execute(p->x_backward);
    if (p->pencils)
        pencils_scatter(p->pencils, flat ? out : p->slab, p->columns, p->columns);
    if (!flat)
        fftw_execute_dft_c2r(p->planes_backward, (double complex *)p->slab, out);
}

double complex *poisson_transform(struct poisson *p)
{
    if (p->planes_forward)
        fftw_execute(p->planes_forward);
    if (p->pencils)
        pencils_gather(p->pencils, p->slab, p->columns, p->columns);
    if (p->x_forward)
        fftw_execute(p->x_forward);
    return p->spectrum;
}

void poisson_forward(struct poisson *p, const double *cells, double complex *modes)
{
    double scale = 1 / (double)p->grid->total_cells;
    memcpy(p->charge, cells, p->grid->local_cells * sizeof *cells);
    poisson_transform(p);
    for (size_t i = 0; i < p->modes; i++)
        modes[i] = scale * p->spectrum[i];
}

void poisson_backward(struct poisson *p, const double complex *modes, double *cells)
{
    memcpy(p->product, modes, p->modes * sizeof *modes);
    transform_back(p, cells);
}

void poisson_field_plus(struct poisson *p, int axis, const double complex *added, double *cells)
{
    const double *factor = p->to_field[axis];
    for (size_t i = 0; i < p->modes; i++) {
        double complex own = factor ? __builtin_complex(factor[i] * cimag(p->spectrum[i]),
                                                        -factor[i] * creal(p->spectrum[i]))
                                    : 0;
        p->product[i] = added ? own + added[i] : own;
    }
    transform_back(p, cells);
}

void poisson_field(struct poisson *p, double *const field[3])
{
    for (int d = 0; d < p->grid->dimension; d++)
        poisson_field_plus(p, d, NULL, field[d]);
}

void poisson_solve(struct poisson *poisson, double *const field[3])
{
    poisson_transform(poisson);
    poisson_field(poisson, field);
}

double complex *poisson_modes(struct poisson *poisson)
{
    return poisson->spectrum;
}

size_t poisson_mode_count(const struct poisson *poisson)
{
    return poisson->modes;
}

const double *poisson_wavenumbers(const struct poisson *poisson, int axis)
{
    return poisson->wavenumbers[axis];
}

const double *poisson_field_factors(const struct poisson *poisson, int axis)
{
    return poisson->to_field[axis];
}

const double *poisson_codes(const struct poisson *poisson)
{
    return poisson->code;
}

double poisson_mean_square_field(const struct poisson *poisson)
{
    double sum = 0, cells = (double)poisson->grid->total_cells;
    for (int d = 0; d < poisson->grid->dimension; d++)
        for (size_t i = 0; i < poisson->modes; i++)
            sum += poisson->weight[i] * poisson->to_field[d][i] * poisson->to_field[d][i] *
                   squared_modulus(poisson->spectrum[i]);
    comm_sum(&sum, 1);
    return sum * cells * cells;
}

double poisson_mean_square_potential(const struct poisson *poisson)
{
    double sum = 0, cells = (double)poisson->grid->total_cells;
    for (size_t i = 0; i < poisson->modes; i++)
        sum += poisson->weight[i] * poisson->to_potential[i] * poisson->to_potential[i] *
               squared_modulus(poisson->spectrum[i]);
    comm_sum(&sum, 1);
    return sum * cells * cells;
}

void poisson_potential(struct poisson *poisson, double *potential)
{
    for (size_t i = 0; i < poisson->modes; i++)
        poisson->product[i] = poisson->to_potential[i] * poisson->spectrum[i];
    transform_back(poisson, potential);
}

void poisson_spectrum(const struct poisson *poisson, double phase, double *all, double *top)
{
    double sums[2] = {0};
    for (size_t i = 0; i < poisson->modes; i++) {
        double power = poisson->weight[i] * squared_modulus(poisson->spectrum[i]);
        sums[0] += power;
        sums[1] += poisson->phase[i] > phase ? power : 0;
    }
    comm_sum(sums, 2);
    *all = sqrt(sums[0]);
    *top = sqrt(sums[1]);
}
