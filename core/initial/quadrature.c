#include "initial/quadrature.h"

#include <math.h>

int quadrature_limit(int dimension)
{
    return dimension == 1 ? 16384 : dimension == 2 ? 512 : 128;
}

static size_t node_count(const struct source *source, int points)
{
    return (size_t)llround(pow(points, source->dimension));
}

static void node_velocity(const struct source *source, int points, size_t node, double v[3])
{
    for (int d = 0; d < source->dimension; d++, node /= points)
        v[d] = quadrature_node(source, points, (int)(node % points));
}

bool quadrature_fluid(const struct source *source, int points, const double x[3],
                      struct fluid *fluid, struct error *error)
{
    struct fluid_sum sum = {.dimension = source->dimension};
    double weight = pow(2 * source->species->v_max / points, source->dimension);
    double least = 0, largest = 0;
    for (size_t node = 0, nodes = node_count(source, points); node < nodes; node++) {
        struct fluid mass = {0};
        node_velocity(source, points, node, mass.drift);
        double value = source_value(source, x, mass.drift);
        least = value < least || !isfinite(value) ? value : least;
        largest = value > largest ? value : largest;
        if (!isfinite(value))
            break;
        mass.density = weight * value;
        fluid_add(&sum, &mass);
    }
    *fluid = fluid_total(&sum);
    /* A small perturbation that grows with v may turn f's far tail negative, harmlessly. */
    return (isfinite(least) && least >= -1e-6 * largest) ||
           REFUSE(error, "%s: f of '%s' reaches %g at %s; it must be finite and not negative",
                  source_origin(source, 0, "f"), source->species->name, least,
                  grid_place(source->space_dimension, x).text);
}

void quadrature_variances(const struct source *source, const double x[3], const struct fluid *fluid,
                          double theta[3])
{
    double weight =
        pow(2 * source->species->v_max / source->points, source->dimension) / fluid->density;
    for (size_t node = 0, nodes = node_count(source, source->points); node < nodes; node++) {
        double v[3] = {0};
        node_velocity(source, source->points, node, v);
        double share = weight * source_value(source, x, v);
        for (int d = 0; d < source->dimension; d++)
            theta[d] += share * (v[d] - fluid->drift[d]) * (v[d] - fluid->drift[d]);
    }
}

static double distance(const struct fluid *a, const struct fluid *b)
{
    double sum = fabs(a->density / b->density - 1) + fabs(a->theta / b->theta - 1);
    for (int d = 0; d < 3; d++)
        sum += fabs(a->drift[d] - b->drift[d]) / sqrt(b->theta);
    return isnan(sum) ? INFINITY : sum;
}

/* f at the ends of each axis through `fluid`'s drift, against a Maxwellian's peak. */
static double edge_value(const struct source *source, const double x[3], const struct fluid *fluid)
{
    double largest = 0;
    for (int end = 0; end < 2 * source->dimension; end++) {
        double v[3] = {fluid->drift[0], fluid->drift[1], fluid->drift[2]};
        v[end / 2] = end % 2 ? source->species->v_max : -source->species->v_max;
        largest = fmax(largest, source_value(source, x, v));
    }
    return largest * pow(2 * FHME_PI * fluid->theta, source->dimension / 2.0) / fluid->density;
}

bool quadrature_choose(struct source *source, const struct grid *grid, struct warnings *warnings,
                       struct error *error)
{
    static const double fractions[] = {0.013, 0.277, 0.519, 0.771};
    int limit = quadrature_limit(source->dimension);
    source->points = 16;
    for (int probe = 0; probe < (source->dimension < 3 ? 4 : 2); probe++) {
        double x[3], change = 0;
        for (int d = 0; d < 3; d++)
            x[d] = fractions[(probe * (2 * d + 1) + d) % 4] * grid->length[d];
        struct fluid finest, trial;
        if (!quadrature_fluid(source, limit, x, &finest, error))
            return false;
        if (!(finest.density > 0))
            continue; /* the cells' own check names the place */
        for (; source->points < limit; source->points += 2 * (source->points / 8)) {
            if (!quadrature_fluid(source, source->points, x, &trial, error))
                return false;
            change = distance(&trial, &finest);
            if (change < 1e-13)
                break;
        }
        source->points = source->points < limit ? source->points : limit;
        if (change > 1e-6)
            warn(warnings,
                 "%s: the moments of f are uncertain by %.1g, as f is too narrow or not "
                 "smooth in v; smooth it, or lower its v_max of %g",
                 source_origin(source, 0, "f"), change, source->species->v_max);
        if (edge_value(source, x, &finest) > 1e-9 &&
            quadrature_tails(source, x, &finest, (double[3]){0}))
            warn(warnings, "%s: f is cut off at v_max = %g, where it has not vanished; raise v_max",
                 source_origin(source, 0, "f"), source->species->v_max);
    }
    return true;
}

bool quadrature_tails(const struct source *source, const double x[3], const struct fluid *fluid,
                      double hottest[3])
{
    enum { STEPS = 256 };
    const double *centre = fluid->drift;
    double v_max = source->species->v_max;
    bool gaussian = true;
    for (int end = 0; end < 2 * source->dimension; end++) {
        double v[3] = {centre[0], centre[1], centre[2]}, logs[3];
        double step = (end % 2 ? v_max : -v_max) / STEPS;
        int found = 0;
        for (int i = STEPS; i > -STEPS && found < 3; i--) {
            v[end / 2] = i * step;
            double value = source_value(source, x, v);
            if (value > 1e-200)
                logs[found++] = log(value);
            else
                found = 0;
        }
        double curvature = found == 3 ? (2 * logs[1] - logs[0] - logs[2]) / (step * step) : 0;
        if (curvature > 16 / (v_max * v_max))
            hottest[end / 2] = fmax(hottest[end / 2], 1 / curvature);
        else if (found == 3 &&
                 exp(logs[0]) * pow(fluid->theta, source->dimension / 2.0) > 1e-12 * fluid->density)
            gaussian = false;
    }
    return gaussian;
}

void quadrature_peak(const struct source *source, const double x[3], double peak[3])
{
    double largest = -INFINITY;
    for (size_t node = 0, nodes = node_count(source, source->points); node < nodes; node++) {
        double v[3] = {0};
        node_velocity(source, source->points, node, v);
        double value = source_value(source, x, v);
        if (value > largest) {
            largest = value;
            node_velocity(source, source->points, node, peak);
        }
    }
}
