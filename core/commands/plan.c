/* --dry-run. The estimates are comments, so the output is itself a run file. */
#include "base/text.h"
#include "comm/comm.h"
#include "commands/commands.h"
#include "output/history.h"
#include "output/snapshot.h"
#include "settings/run_file.h"

void print_plan(const struct simulation *simulation)
{
    const struct config *config = simulation->config;
    const struct settings *settings = &config->settings;
    struct entries resolved = config_resolved(config);
    struct history history;
    history_new(&history, simulation);

    double steps = ceil(settings->t_end / simulation->cost.first_step);
    double unknowns = simulation->cost.unknowns * (double)config->grid.total_cells;
    double numbers = (double)history.table.columns *
                     (1 + fmin(steps, settings->t_end / settings->history_every));
    double periods = settings->snapshot_every > 0 ? settings->t_end / settings->snapshot_every : 1;
    double snapshots = settings->snapshots ? 1 + fmin(steps, ceil(periods - 1e-9)) : 0;
    double checkpoint =
        settings->checkpoints
            ? 8 * (unknowns +
                   2.0 * (config->grid.dimension + 1) * (double)config->grid.total_cells + numbers)
            : 0;
    double history_bytes = 20 * numbers, snapshots_bytes = snapshots * snapshot_bytes(simulation);

    printf("%s\n", run_file_format(&resolved));
    printf("# unknowns: %.0f\n", unknowns);
    printf("# memory: %s%s\n", text_bytes(simulation->cost.bytes).text,
           comm_size() > 1 ? " per rank" : "");
    printf("# steps: about %.0f of %.3g; nonlinear flow shortens them\n", steps,
           simulation->cost.first_step);
    printf("# output: about %s (history %s, %.0f snapshots %s, checkpoint %s)\n",
           text_bytes(history_bytes + snapshots_bytes + checkpoint).text,
           text_bytes(history_bytes).text, snapshots, text_bytes(snapshots_bytes).text,
           text_bytes(checkpoint).text);
}
