#include "output/summary_walls.h"

#include "output/json.h"

static struct load total_of(const struct model *model, const struct load *species)
{
    struct load total = {0};
    for (int s = 0; s < model->species_count; s++)
        load_add(&total, species[s], 1, 1);
    return total;
}

static void print_wall(FILE *stream, const struct simulation *simulation,
                       const struct wall_values *mean, int side)
{
    const struct model *model = &simulation->config->model;
    fprintf(stream, "  at x = %.4g, %s:", side * model->grid.length[0],
            simulation->config->settings.boundary[side]);
    if (simulation->wave_setting.charge_density > 0) {
        fprintf(stream, " potential %.4g,", mean->potential[side]);
        double drop = mean->plasma_potential - mean->potential[side];
        if (model->walls[side].kind != POTENTIAL_NONE)
            fprintf(stream, " which is %.4g %s the plasma's;", fabs(drop),
                    drop < 0 ? "above" : "below");
    }
    struct load total = total_of(model, mean->outflow[side]);
    fprintf(stream, " force %.4g", total.momentum[0]);
    for (int d = 1; d < model->velocity_dimension; d++)
        if (fabs(total.momentum[d]) > 1e-12 * fabs(total.momentum[0]))
            fprintf(stream, ", and %.4g along %c", total.momentum[d], "xyz"[d]);
    fputc('\n', stream);
    for (int s = 0; s < model->species_count; s++) {
        const struct load *own = &mean->outflow[side][s];
        double pressure = fabs(own->momentum[0]),
               speed = sqrt(simulation->plasma.species[s].profile->mean.theta);
        bool particles = fabs(own->particles) * model->species[s].mass * speed > 1e-12 * pressure;
        if (particles || fabs(own->energy) > 1e-12 * pressure * speed) /* or it is rounding */
            fprintf(stream, "    %s: outflow %.4g particles and %.4g energy per unit time\n",
                    model->species[s].name, particles ? own->particles : 0, own->energy);
    }
}

void summary_print_walls(FILE *stream, const struct simulation *simulation)
{
    struct wall_values mean = wall_means_of(&simulation->wall_means);
    if (mean.duration == 0)
        return;
    fprintf(stream, "  means over %.4g < t < %.4g:\n", fmax(0, simulation->t - mean.duration),
            simulation->t);
    for (int side = 0; side < SIDES; side++)
        print_wall(stream, simulation, &mean, side);
}

static void write_wall(FILE *stream, const struct model *model, const struct wall_values *mean,
                       int side)
{
    fprintf(stream, ",\n    \"%s\": {\"potential\": %s, \"potential_drop\": %s", side_name(side),
            json_number(mean->potential[side]).text,
            json_number(mean->plasma_potential - mean->potential[side]).text);
    struct load total = total_of(model, mean->outflow[side]);
    for (int d = 0; d < model->velocity_dimension; d++)
        fprintf(stream, "%s%s", d ? ", " : ", \"force\": [", json_number(total.momentum[d]).text);
    fputc(']', stream);
    for (int power = 0; power < 2; power++) {
        fprintf(stream, ", \"%s\": {", power ? "power" : "outflow");
        for (int s = 0; s < model->species_count; s++) {
            const struct load *own = &mean->outflow[side][s];
            fprintf(stream, "%s\"%s\": %s", s ? ", " : "", model->species[s].name,
                    json_number(power ? own->energy : own->particles).text);
        }
        fputc('}', stream);
    }
    fputc('}', stream);
}

void summary_write_walls(FILE *stream, const struct simulation *simulation)
{
    const struct model *model = &simulation->config->model;
    if (!model->grid.bounded) {
        fputs("  \"walls\": null,\n", stream);
        return;
    }
    struct wall_values mean = wall_means_of(&simulation->wall_means);
    fprintf(stream, "  \"walls\": {\"mean_from\": %s, \"plasma_potential\": %s",
            json_number(fmax(0, simulation->t - mean.duration)).text,
            json_number(mean.plasma_potential).text);
    for (int side = 0; side < SIDES; side++)
        write_wall(stream, model, &mean, side);
    fputs("},\n", stream);
}
