#include "initial/source.h"

#include "initial/quadrature.h"

#include <math.h>

struct fluid source_maxwellian(const struct source *source, int component, const double x[3])
{
    fhme_maxwellian given = {.size = sizeof given, .density = 1, .theta = 1};
    source->problem->call->maxwellian(source->problem->self, source->index, component, x, &given);
    struct fluid fluid = {.density = given.density, .theta = given.theta};
    for (int d = 0; d < source->dimension; d++)
        fluid.drift[d] = given.drift[d];
    return fluid;
}

double source_value(const struct source *source, const double x[3], const double v[3])
{
    if (!source->species->maxwellians)
        return source->problem->call->distribution(source->problem->self, source->index, x, v);
    double sum = 0;
    for (int component = 0; component < source->species->maxwellians; component++) {
        struct fluid part = source_maxwellian(source, component, x);
        double square = 0, width = sqrt(2 * FHME_PI * part.theta);
        for (int d = 0; d < source->dimension; d++) {
            square += (v[d] - part.drift[d]) * (v[d] - part.drift[d]);
            part.density /= width;
        }
        sum += part.density * exp(-square / (2 * part.theta));
    }
    return sum;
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
    for (int component = 0; component < source->species->maxwellians; component++) {
        *fluid = source_maxwellian(source, component, x);
        if (!check(source, component, fluid, x, error))
            return false;
        fluid_add(&sum, fluid);
    }
    if (source->species->maxwellians > 1)
        *fluid = fluid_total(&sum);
    return check(source, -1, fluid, x, error);
}
