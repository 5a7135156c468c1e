#include "simulation/theory.h"

#include "simulation/equilibrium.h"

#include <math.h>

struct wave_setting theory_setting(const struct config *config, const struct profile *profile)
{
    const struct grid *grid = &config->model.grid;
    struct wave_setting setting = {
        .medium = equilibrium_of(config, profile),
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
