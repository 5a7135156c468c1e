#include "initial/profile.h"

#include "base/dimension.h"
#include "base/vector.h"
#include "initial/fields.h"
#include "initial/mixture.h"
#include "initial/quadrature.h"
#include "initial/shape.h"

#include <math.h>

/* The thermal speeds within which a Maxwellian exceeds 1e-13 of its peak. */
static const double maxwellian_reach = 7.75;

/* A formula for f takes a quadrature at each place, so it is sampled at fewer. */
static struct grid probe_grid(const struct model *model, const fhme_species *species)
{
    double places = model->velocity_dimension == 3 ? 125 : 256;
    return species->maxwellians
               ? grid_probe(&model->grid)
               : grid_coarsened(&model->grid,
                                (int)lround(pow(places, 1.0 / model->grid.dimension)));
}

static void accumulate(struct fluid *mean, const struct fluid *part, double weight)
{
    double added = weight * part->density;
    if (added == 0)
        return;
    mean->density += added;
    mean->theta += (part->theta - mean->theta) * added / mean->density;
    for (int d = 0; d < 3; d++)
        mean->drift[d] += (part->drift[d] - mean->drift[d]) * added / mean->density;
}

static void accumulate_maxwellian(struct maxwellian *mean, const struct maxwellian *part,
                                  double weight)
{
    double added = weight * part->density;
    if (added == 0)
        return;
    mean->density += added;
    for (int d = 0; d < 3; d++) {
        mean->shape.drift[d] +=
            (part->shape.drift[d] - mean->shape.drift[d]) * added / mean->density;
        mean->shape.theta[d] +=
            (part->shape.theta[d] - mean->shape.theta[d]) * added / mean->density;
    }
}

static void cover(double bounds[3][2], const struct frame *shape)
{
    for (int d = 0; d < 3; d++) {
        bounds[d][0] =
            fmin(bounds[d][0], shape->drift[d] - maxwellian_reach * sqrt(shape->theta[d]));
        bounds[d][1] =
            fmax(bounds[d][1], shape->drift[d] + maxwellian_reach * sqrt(shape->theta[d]));
    }
}

static void sample_shape(struct species_profile *profile, const double x[3],
                         const struct fluid *fluid, double weight, double bounds[3][2])
{
    const struct source *source = &profile->source;
    for (int component = source->first; component < source->end; component++) {
        struct maxwellian part = source_maxwellian(source, component, x);
        accumulate_maxwellian(&profile->components[component], &part, weight);
        for (int d = 0; d < 3 && part.density > 0; d++)
            profile->hottest[d] = fmax(profile->hottest[d], part.shape.theta[d]);
        if (part.density > 0)
            cover(bounds, &part.shape);
    }
    if (source->species->maxwellians)
        return;
    struct frame shape = frame_of(fluid);
    profile->heavy_tail |= !quadrature_tails(source, x, fluid, profile->hottest);
    for (int d = 0; d < 3; d++)
        shape.theta[d] = fmax(shape.theta[d], profile->hottest[d]);
    cover(bounds, &shape);
}

static void find_telling_velocity(struct species_profile *profile, const double x[3])
{
    const struct source *source = &profile->source;
    struct frame peak = frame_of(&profile->mean);
    for (int component = source->end; component-- > source->first;)
        if (profile->components[component].density > 0)
            peak = profile->components[component].shape;
    if (!source->species->maxwellians)
        quadrature_peak(source, x, peak.drift);
    for (int d = 0; d < source->dimension; d++)
        profile->telling_velocity[d] = peak.drift[d] + (0.37 - 0.07 * d) * sqrt(peak.theta[d]);
}

static bool sample(struct species_profile *profile, const struct model *model, struct error *error)
{
    const struct source *source = &profile->source;
    struct grid probe = probe_grid(model, source->species);
    double bounds[3][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    double x[3] = {0}, weight = 1 / (double)probe.total_cells;
    profile->components = NEW(model->arena, struct maxwellian, source->species->maxwellians);
    profile->least_density = INFINITY;
    for (size_t cell = 0; cell < probe.total_cells; cell++) {
        struct fluid fluid, before = profile->mean;
        double theta[3];
        grid_centre(&probe, cell, x);
        if (!source_fluid(source, x, &fluid, error))
            return false;
        accumulate(&profile->mean, &fluid, weight);
        source_variances(source, x, &fluid, theta);
        for (int d = 0; d < 3; d++)
            profile->variance[d] += weight * fluid.density *
                                    (theta[d] + (fluid.drift[d] - before.drift[d]) *
                                                    (fluid.drift[d] - profile->mean.drift[d]));
        profile->least_density = fmin(profile->least_density, fluid.density);
        profile->peak_density = fmax(profile->peak_density, fluid.density);
        sample_shape(profile, x, &fluid, weight, bounds);
    }
    profile->extent = profile->heavy_tail ? source->species->v_max : 0;
    for (int d = 0; d < bounded(source->dimension); d++) {
        profile->variance[d] /= profile->mean.density;
        profile->extent = fmax(profile->extent, fmax(bounds[d][1] - profile->mean.drift[d],
                                                     profile->mean.drift[d] - bounds[d][0]));
    }
    find_telling_velocity(profile, x);
    profile->part_count = 1;
    profile->parts = profile;
    return true;
}

static bool is_anywhere(const struct source *source, int component, const struct model *model)
{
    struct grid whole = grid_coarsened(&model->grid, INT_MAX);
    for (size_t cell = 0; cell < whole.total_cells; cell++) {
        double x[3];
        grid_centre(&whole, cell, x);
        if (source_maxwellian(source, component, x).density != 0)
            return true;
    }
    return false;
}

/* Gives each Maxwellian that is not empty an expansion of its own. */
static bool separate(struct species_profile *whole, const struct model *model, struct error *error)
{
    struct species_profile *parts = NEW(model->arena, struct species_profile, whole->source.end);
    int count = 0;
    for (int component = 0; component < whole->source.end; component++) {
        if (whole->components[component].density == 0) {
            /* One that lies between the samples cannot be given a frame, so all share one. */
            if (is_anywhere(&whole->source, component, model))
                return true;
            continue;
        }
        struct species_profile *part = &parts[count++];
        part->source = whole->source;
        part->source.first = component;
        part->source.end = component + 1;
        if (!sample(part, model, error))
            return false;
    }
    if (count > 1) {
        whole->part_count = count;
        whole->parts = parts;
    }
    return true;
}

static bool mean_background(const struct profile *profile, const struct model *model, double *mean,
                            struct error *error)
{
    struct grid whole = grid_coarsened(&model->grid, INT_MAX);
    *mean = model->setup.varying_background ? 0 : model->setup.background;
    for (size_t cell = 0; model->setup.varying_background && cell < whole.total_cells; cell++) {
        double x[3];
        grid_centre(&whole, cell, x);
        *mean += model_background(model, x) / (double)whole.total_cells;
        if (!isfinite(*mean))
            return REFUSE(error, "%s: the background is not finite at %s; correct its formula",
                          source_origin(&profile->species[0].source, 0, "background"),
                          grid_place(whole.dimension, x).text);
    }
    return true;
}

/* Over every cell, where the samples' mean is not enough. */
static bool exact_density(const struct species_profile *profile, const struct model *model,
                          double *mean, struct error *error)
{
    struct grid whole = grid_coarsened(&model->grid, INT_MAX);
    *mean = 0;
    for (size_t cell = 0; cell < whole.total_cells; cell++) {
        struct fluid fluid;
        double x[3];
        grid_centre(&whole, cell, x);
        if (!source_fluid(&profile->source, x, &fluid, error))
            return false;
        *mean += fluid.density / (double)whole.total_cells;
    }
    return true;
}

/* Boltzmann electrons take whatever density makes the box neutral. */
static bool check_neutral(struct profile *profile, const struct model *model, struct error *error)
{
    double net = 0, gross = 0, tolerance = 1e-6;
    for (int s = 0; s < model->species_count; s++) {
        double density = profile->species[s].mean.density;
        if (probe_grid(model, &model->species[s]).total_cells < model->grid.total_cells) {
            /* The screening is a coefficient of the field's equation. */
            if (model->electron_temperature == 0)
                tolerance = 1e-3;
            else if (!exact_density(&profile->species[s], model, &density, error))
                return false;
        }
        net += model->species[s].charge * density;
        gross += fabs(model->species[s].charge * density);
    }
    double background;
    if (!mean_background(profile, model, &background, error))
        return false;
    if (model->electron_temperature > 0) {
        double density = net + (isnan(background) ? 0 : background);
        profile->screening = density / model->electron_temperature;
        return density > tolerance * gross ||
               REFUSE(
                   error,
                   "field.electron_temperature adds electrons, but the mean charge density without "
                   "them is %g; give the ions a positive charge, and list no electrons",
                   density);
    }
    return !(fabs(net + background) > tolerance * gross) ||
           REFUSE(error,
                  "%s: the box has a net charge: the species' mean charge density is %g and "
                  "the background's is %g. Balance the densities, or make the background %g",
                  source_origin(&profile->species[0].source, 0, "background"), net, background,
                  -net);
}

/* Judged by f itself, so that it does not matter how the problem gives it. */
static bool is_near_maxwellian(const struct source *source, const double x[3])
{
    struct fluid fluid;
    struct error ignored;
    if (!source_fluid(source, x, &fluid, &ignored))
        return false;
    double peak = fluid.density / pow(2 * FHME_PI * fluid.theta, source->dimension / 2.0);
    for (int d = 0; d < source->dimension; d++)
        for (int step = -6; step <= 6; step++) {
            double v[3] = {fluid.drift[0], fluid.drift[1], fluid.drift[2]};
            v[d] += step * sqrt(fluid.theta) / 2;
            if (fabs(source_value(source, x, v) / (peak * exp(-step * step / 8.0)) - 1) > 0.1)
                return false;
        }
    return true;
}

static void summarise(struct profile *profile, const struct model *model)
{
    double square = 0, peak_square = 0, x[3];
    const struct fluid *first = &profile->species[0].mean;
    struct grid whole = grid_coarsened(&model->grid, 1);
    grid_centre(&whole, 0, x);
    profile->near_equilibrium = true;
    for (int s = 0; s < model->species_count; s++) {
        const fhme_species *species = &model->species[s];
        const struct fluid *mean = &profile->species[s].mean;
        square += species->charge * species->charge * mean->density / species->mass;
        peak_square +=
            species->charge * species->charge * profile->species[s].peak_density / species->mass;
        double drift = 0, slip = 0;
        for (int d = 0; d < 3; d++) {
            drift = hypot(drift, mean->drift[d]);
            slip = hypot(slip, mean->drift[d] - first->drift[d]);
        }
        profile->fastest_speed = fmax(profile->fastest_speed, drift + 3 * sqrt(mean->theta));
        profile->near_equilibrium &= slip < sqrt(fmax(mean->theta, first->theta)) &&
                                     is_near_maxwellian(&profile->species[s].source, x);
    }
    profile->plasma_frequency = square > 0 ? sqrt(square) : 1;
    profile->peak_plasma_frequency = square > 0 ? sqrt(peak_square) : 1;
    if (model->driven)
        profile->drive = shape_drive_peak(profile, model);
}

static bool fill(struct profile *profile, const struct model *model,
                 enum expansion_choice expansions, struct error *error)
{
    for (int s = 0; s < model->species_count; s++) {
        const fhme_species *species = &model->species[s];
        struct species_profile *own = &profile->species[s];
        struct grid probe = probe_grid(model, species);
        own->source = (struct source){model->problem,
                                      species,
                                      s,
                                      model->grid.dimension,
                                      model->velocity_dimension,
                                      .end = species->maxwellians};
        if ((!species->maxwellians &&
             !quadrature_choose(&own->source, &probe, model->warnings, error)) ||
            !sample(own, model, error))
            return false;
        bool apart = expansions == EXPANSIONS_SEPARATE ||
                     (expansions == EXPANSIONS_AUTO && mixture_needs_parts(own));
        if (apart && !separate(own, model, error))
            return false;
    }
    summarise(profile, model);
    if (!check_neutral(profile, model, error) || !fields_survey(profile, model, error) ||
        !shape_check(profile, model, error))
        return false;
    double *k = profile->wavevector;
    for (int d = 0; d < 3; d++)
        k[d] = model->setup.wavevector[d];
    if (k[0] == 0 && k[1] == 0 && k[2] == 0)
        shape_main_wave(profile, model, k);
    profile->wavenumber = vector_length(k);
    double light = model->maxwell ? model->light_speed * profile->wavenumber : 0,
           half = profile->gyrofrequency / 2;
    profile->fastest_frequency = half + hypot(half, hypot(profile->plasma_frequency, light));
    return true;
}

const struct profile *profile_new(const struct model *model, enum expansion_choice expansions,
                                  struct error *error)
{
    struct profile *profile = NEW(model->arena, struct profile, 1);
    return fill(profile, model, expansions, error) ? profile : NULL;
}
