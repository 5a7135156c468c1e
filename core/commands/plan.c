/* --dry-run. The estimates are comments, so the output is itself a run file. */
#include "base/text.h"
#include "comm/comm.h"
#include "commands/commands.h"
#include "output/history.h"
#include "output/snapshot.h"
#include "settings/run_file.h"

struct estimate {
    double steps, unknowns, snapshots;
    double history_bytes, snapshot_bytes, checkpoint_bytes, output_bytes;
};

static struct estimate estimate(const struct simulation *simulation)
{
    const struct config *config = simulation->config;
    const struct settings *settings = &config->settings;
    struct history history;
    history_new(&history, simulation);

    double steps = ceil(settings->t_end / simulation->cost.first_step);
    double unknowns = simulation->cost.unknowns * (double)config->grid.total_cells;
    double numbers =
        (double)history.columns * (1 + fmin(steps, settings->t_end / settings->history_every));
    double periods = settings->snapshot_every > 0 ? settings->t_end / settings->snapshot_every : 1;
    double snapshots = settings->snapshots ? 1 + fmin(steps, ceil(periods - 1e-9)) : 0;
    double samples =
        8 * (double)simulation->series.columns *
        fmin(steps, 10 * settings->t_end * simulation->plasma.profile->plasma_frequency);
    double checkpoint =
        settings->checkpoints
            ? 8 * (unknowns + 2.0 * (config->grid.dimension + 1) * (double)config->grid.total_cells)
            : 0;
    struct estimate cost = {steps,
                            unknowns,
                            snapshots,
                            20 * numbers,
                            snapshots * snapshot_bytes(simulation),
                            checkpoint + samples,
                            0};
    cost.output_bytes = cost.history_bytes + cost.snapshot_bytes + cost.checkpoint_bytes;
    return cost;
}

void print_plan(const struct simulation *simulation, const struct simulation *companion)
{
    struct entries resolved = config_resolved(simulation->config);
    struct estimate cost = estimate(simulation);
    const char *per_rank = comm_size() > 1 ? " per rank" : "";
    printf("%s\n", run_file_format(&resolved));
    printf("# unknowns: %.0f\n", cost.unknowns);
    printf("# memory: %s%s\n", text_bytes(simulation->cost.bytes).text, per_rank);
    printf("# steps: about %.0f of %.3g; nonlinear flow shortens them\n", cost.steps,
           simulation->cost.first_step);
    printf("# output: about %s (history %s, %.0f snapshots %s, checkpoint %s)\n",
           text_bytes(cost.output_bytes).text, text_bytes(cost.history_bytes).text, cost.snapshots,
           text_bytes(cost.snapshot_bytes).text, text_bytes(cost.checkpoint_bytes).text);
    if (companion) {
        struct estimate finer = estimate(companion);
        printf("# verify: then %.2g times that work, with %.0f unknowns, %s of memory%s and %s of "
               "output\n",
               finer.steps * finer.unknowns / (cost.steps * cost.unknowns), finer.unknowns,
               text_bytes(companion->cost.bytes).text, per_rank,
               text_bytes(finer.output_bytes).text);
    }
    if (simulation->config->settings.tolerance > 0)
        puts("# tolerance: these are the first run's figures; finer ones follow as needed");
}
