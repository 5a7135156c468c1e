#include "initial/project.h"

#include "base/team.h"
#include "initial/quadrature.h"
#include "moments/hermite.h"

#include <math.h>
#include <string.h>

struct job {
    const struct source *source;
    const struct grid *grid;
    const struct record *record;
    double *state;
    int most_points;
    double *scratch;
    size_t scratch_size;
};

/* The series of a Maxwellian along one axis; with theta = 0, of a point mass. */
static void axis_series(const struct record *record, const double *cell, int axis, double drift,
                        double theta, double *h)
{
    double stretch = record->stretch[axis];
    hermite_series((drift - cell[record->drift + axis]) / (record->unit * stretch),
                   (theta / (stretch * stretch) - cell[record->theta]) /
                       (record->unit * record->unit),
                   record->basis->order, h);
}

static void project_maxwellians(const struct job *job, const double x[3], double *cell, double *h)
{
    const struct basis *basis = job->record->basis;
    size_t length = basis->order + 1;
    h[length] = h[2 * length] = 1;
    for (int component = job->source->first; component < job->source->end; component++) {
        struct maxwellian part = source_maxwellian(job->source, component, x);
        for (int d = 0; d < basis->dimension; d++)
            axis_series(job->record, cell, d, part.shape.drift[d], part.shape.theta[d],
                        h + d * length);
        for (size_t i = 0; i < basis->count; i++) {
            const int *alpha = basis->alpha[i];
            cell[i] += part.density * h[alpha[0]] * h[length + alpha[1]] * h[2 * length + alpha[2]];
        }
    }
}

struct contraction {
    const struct job *job;
    const double *x;
    double v[3];
    int points;
    size_t length;
    double *series;  /* [y or z][node][degree] */
    double *sums[4]; /* sums[d]: integrated over the axes from d on */
};

static double *series_at(const struct contraction *c, int axis, int node)
{
    return c->series + ((size_t)(axis - 1) * c->points + node) * c->length;
}

/* Fills sums[axis], for axis 1 or more. Returns false where f vanishes, as it does wherever the
 * series overflow. */
static bool contract(struct contraction *c, int axis) /* NOLINT(misc-no-recursion) */
{
    const struct source *source = c->job->source;
    if (axis == source->dimension || axis > 2) {
        c->sums[axis][0] = source_value(source, c->x, c->v);
        return c->sums[axis][0] != 0;
    }
    size_t inner = axis + 1 < source->dimension ? c->length : 1;
    bool any = false;
    memset(c->sums[axis], 0, c->length * inner * sizeof(double));
    for (int node = 0; node < c->points; node++) {
        c->v[axis] = quadrature_node(source, c->points, node);
        if (!contract(c, axis + 1))
            continue;
        any = true;
        const double *series = series_at(c, axis, node);
        for (size_t m = 0; m < inner; m++)
            for (size_t n = 0; n + m < c->length; n++)
                c->sums[axis][m * c->length + n] += c->sums[axis + 1][m] * series[n];
    }
    return any;
}

static void project_function(const struct job *job, const double x[3], double *cell,
                             double *scratch)
{
    const struct source *source = job->source;
    const struct basis *basis = job->record->basis;
    size_t length = basis->order + 1;
    /* He_M adds sqrt(M/theta) to the wavenumbers that the rule must resolve. */
    double wanted = source->points +
                    source->species->v_max / FHME_PI *
                        sqrt(basis->order / (job->record->uniform ? record_least_theta(job->record)
                                                                  : cell[job->record->theta]));
    struct contraction c = {job, x, .points = (int)fmin(ceil(wanted), job->most_points),
                            .length = length};
    double *h = scratch;
    c.sums[3] = h + length;
    c.sums[2] = c.sums[3] + 1;
    c.sums[1] = c.sums[2] + length;
    c.series = c.sums[1] + length * length;
    for (int d = 1; d < basis->dimension; d++)
        for (int node = 0; node < c.points; node++)
            axis_series(job->record, cell, d, quadrature_node(source, c.points, node), 0,
                        series_at(&c, d, node));
    double weight = pow(2 * source->species->v_max / c.points, basis->dimension);
    for (int node = 0; node < c.points; node++) {
        c.v[0] = quadrature_node(source, c.points, node);
        if (!contract(&c, 1))
            continue;
        axis_series(job->record, cell, 0, c.v[0], 0, h);
        for (size_t i = 0; i < basis->count; i++) {
            const int *alpha = basis->alpha[i];
            cell[i] += weight * c.sums[1][alpha[2] * length + alpha[1]] * h[alpha[0]];
        }
    }
}

static void project_share(void *data, struct share share)
{
    const struct job *job = data;
    double *scratch = job->scratch + share.thread * job->scratch_size;
    for (size_t i = share.begin; i < share.end; i++) {
        double x[3], *cell = job->state + i * job->record->width;
        grid_centre(job->grid, i, x);
        if (job->source->species->maxwellians)
            project_maxwellians(job, x, cell, scratch);
        else
            project_function(job, x, cell, scratch);
    }
}

void project_cells(const struct source *source, const struct grid *grid,
                   const struct record *record, double *state, int threads)
{
    struct arena *arena = arena_new();
    struct job job = {source, grid, record, state,
                      .most_points = 2 * quadrature_limit(source->dimension)};
    size_t length = record->basis->order + 1;
    job.scratch_size =
        length * (8 + (source->dimension > 1 ? length + 2 * (size_t)job.most_points : 0));
    job.scratch = NEW(arena, double, threads *job.scratch_size);
    team_run(threads, grid->local_cells, project_share, &job);
    arena_release(arena);
}
