#include "initial/source.h"

#include "initial/quadrature.h"

#include <math.h>

struct maxwellian source_maxwellian(const struct source *source, int component, const double x[3])
{
    fhme_maxwellian given = {.size = sizeof given, .density = 1, .theta = 1};
    source->problem->call->maxwellian(source->problem->self, source->index, component, x, &given);
    struct maxwellian maxwellian = {given.density,
                                    {.theta = {given.theta, given.theta, given.theta}}};
    for (int d = 0; d < source->dimension; d++) {
        maxwellian.shape.drift[d] = given.drift[d];
        if (given.theta_along[d] != 0)
            maxwellian.shape.theta[d] = given.theta_along[d];
    }
    return maxwellian;
}

double source_value(const struct source *source, const double x[3], const double v[3])
{
    if (!source->species->maxwellians)
        return source->problem->call->distribution(source->problem->self, source->index, x, v);
    double sum = 0;
    for (int component = source->first; component < source->end; component++) {
        struct maxwellian part = source_maxwellian(source, component, x);
        double square = 0;
        for (int d = 0; d < source->dimension; d++) {
            square +=
                (v[d] - part.shape.drift[d]) * (v[d] - part.shape.drift[d]) / part.shape.theta[d];
            part.density /= sqrt(2 * FHME_PI * part.shape.theta[d]);
        }
        sum += part.density * exp(-square / 2);
    }
    return sum;
}

void source_variances(const struct source *source, const double x[3], const struct fluid *fluid,
                      double theta[3])
{
    for (int d = 0; d < 3; d++)
        theta[d] = source->dimension > 1 && fluid->density > 0 ? 0 : fluid->theta;
    if (theta[0] != 0)
        return;
    if (!source->species->maxwellians)
        quadrature_variances(source, x, fluid, theta);
    for (int component = source->first; component < source->end; component++) {
        struct maxwellian part = source_maxwellian(source, component, x);
        for (int d = 0; d < source->dimension; d++)
            theta[d] += part.density / fluid->density *
                        (part.shape.theta[d] + pow(part.shape.drift[d] - fluid->drift[d], 2));
    }
}

/* With the mean theta; or with one that is invalid, if any is. */
static struct fluid fluid_of(const struct maxwellian *maxwellian, int dimension)
{
    const struct frame *shape = &maxwellian->shape;
    struct fluid fluid = {
        maxwellian->density, {shape->drift[0], shape->drift[1], shape->drift[2]}, shape->theta[0]};
    for (int d = 0; d < dimension; d++) {
        if (!(shape->theta[d] > 0)) {
            fluid.theta = shape->theta[d];
            break;
        }
        fluid.theta += (shape->theta[d] - shape->theta[0]) / dimension;
    }
    return fluid;
}

const char *source_origin(const struct source *source, int component, const char *quantity)
{
    const struct instance *problem = source->problem;
    const char *origin = problem->call->origin ? problem->call->origin(problem->self, source->index,
                                                                       component, quantity)
                                               : NULL;
    return origin ? origin : problem->plugin->name;
}

/* One component may vanish somewhere; their sum, `component` -1, may not. */
static bool check(const struct source *source, int component, const struct fluid *fluid,
                  const double x[3], struct error *error)
{
    const char *quantity = "drift";
    double value = fluid->drift[0] + fluid->drift[1] + fluid->drift[2];
    bool bad_density =
        !isfinite(fluid->density) || fluid->density < 0 || (component < 0 && fluid->density == 0);
    bool bad_theta = !isfinite(fluid->theta) || fluid->theta <= 0;
    if (!bad_density && !bad_theta && isfinite(value))
        return true;
    if (bad_density || bad_theta) {
        quantity = bad_density ? "density" : "temperature";
        value = bad_density ? fluid->density : fluid->theta * source->species->mass;
    }
    return REFUSE(error, "%s: the %s of '%s' is %g at %s; it must be %sfinite everywhere",
                  source_origin(source, component < 0 ? 0 : component,
                                source->species->maxwellians ? quantity : "f"),
                  quantity, source->species->name, value,
                  grid_place(source->space_dimension, x).text,
                  bad_density || bad_theta ? "positive and " : "");
}

bool source_fluid(const struct source *source, const double x[3], struct fluid *fluid,
                  struct error *error)
{
    if (!source->species->maxwellians)
        return quadrature_fluid(source, source->points, x, fluid, error) &&
               check(source, -1, fluid, x, error);
    struct fluid_sum sum = {.dimension = source->dimension};
    for (int component = source->first; component < source->end; component++) {
        struct maxwellian part = source_maxwellian(source, component, x);
        *fluid = fluid_of(&part, source->dimension);
        if (!check(source, component, fluid, x, error))
            return false;
        fluid_add(&sum, fluid);
    }
    if (source->end - source->first > 1 && sum.density > 0)
        *fluid = fluid_total(&sum);
    return source->end - source->first < source->species->maxwellians ||
           check(source, -1, fluid, x, error);
}
