#include "simulation/theory.h"

#include "simulation/probe.h"

#include <math.h>

/* With Maxwell's equations, a mean current or a mean E makes the whole plasma oscillate. */
static bool is_at_rest(const struct model *model, const struct profile *profile)
{
    for (int d = 0; model->maxwell && d < model->velocity_dimension; d++) {
        double current = 0, scale = 0;
        for (int s = 0; s < model->species_count; s++) {
            const struct fluid *mean = &profile->species[s].mean;
            current += model->species[s].charge * mean->density * mean->drift[d];
            scale += fabs(model->species[s].charge) * mean->density * sqrt(mean->theta);
        }
        if (fabs(current) > 1e-6 * scale || profile->mean_electric[d] != 0)
            return false;
    }
    return true;
}

static const struct medium *medium_of(const struct config *config, const struct profile *profile)
{
    struct medium *medium = NEW(config->arena, struct medium, 1);
    medium->screening = profile->screening;
    medium->light_speed = config->model.maxwell ? config->model.light_speed : 0;
    medium->velocity_dimension = config->model.velocity_dimension;
    for (int d = 0; d < 3; d++)
        medium->magnetic[d] = profile->mean_magnetic[d];
    bool known = config->settings.self_consistent && is_at_rest(&config->model, profile) &&
                 !(config->model.collisions && model_is_magnetised(&config->model));
    for (int s = 0; s < config->model.species_count; s++)
        known &= config->model.species[s].maxwellians > 0;
    struct linear_collisions collisions[FHME_MAX_SPECIES] = {{0}};
    if (known && config->model.collisions)
        known = probe_collisions(&config->model, profile, config->settings.t_end, collisions);
    for (int s = 0; known && s < config->model.species_count; s++)
        for (int i = 0; i < config->model.species[s].maxwellians; i++)
            medium_add(medium, config->arena, config->model.species[s].charge,
                       config->model.species[s].mass, &profile->species[s].components[i],
                       collisions[s]);
    return medium;
}

struct wave_setting theory_setting(const struct config *config, const struct profile *profile)
{
    const struct grid *grid = &config->model.grid;
    struct wave_setting setting = {
        .medium = medium_of(config, profile),
        .length = {grid->length[0], grid->length[1], grid->length[2]},
        .volume = grid->cell_volume * (double)grid->total_cells,
        .plasma_frequency = profile->plasma_frequency,
        .gyrofrequency = profile->gyrofrequency,
        .fastest_speed =
            fmax(profile->fastest_speed, config->model.maxwell ? config->model.light_speed : 0),
        .from = config->settings.fit_from,
        .to = config->settings.fit_to,
        .omega_max = config->settings.omega_max};
    double longest = fmax(grid->length[0], fmax(grid->length[1], grid->length[2]));
    for (int s = 0; s < config->model.species_count; s++) {
        const struct fluid *mean = &profile->species[s].mean;
        setting.charge_density =
            fmax(setting.charge_density, fabs(config->model.species[s].charge) * mean->density);
        /* The field comes from the density, which is rounded at 1e-16 of its mean. */
        setting.noise +=
            1e-16 * fabs(config->model.species[s].charge) * mean->density * longest / (2 * FHME_PI);
    }
    return setting;
}
