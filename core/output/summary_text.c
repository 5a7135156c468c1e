#include "base/text.h"
#include "comm/comm.h"
#include "kernels/kernels.h"
#include "output/summary.h"
#include "output/summary_waves.h"

#include <errno.h>
#include <string.h>

void summary_print_opening(FILE *stream, const struct simulation *simulation)
{
    const struct config *config = simulation->config;
    const struct settings *settings = &config->settings;
    int dimension = config->grid.dimension, threads = simulation->plasma.threads;
    fprintf(stream, "%s: %dD%dV, %s cells, ", settings->problem, dimension, dimension,
            settings->cells);
    if (settings->solver == SOLVER_DVM) {
        fprintf(stream, "dvm with %.0f velocities", simulation->cost.unknowns);
    } else {
        for (int s = 0; s < config->setup.species_count; s++)
            fprintf(stream, "%s%d", s ? " and " : "M = ", config->species[s].order);
        fprintf(stream, ", %s, %s, %s", settings->filter, settings->flux,
                kernels_select(settings->simd)->name);
    }
    if (comm_size() > 1)
        fprintf(stream, ", %d ranks", comm_size());
    fprintf(stream, ", %d thread%s\n", threads, threads > 1 ? "s" : "");
    fflush(stream);
}

/* Beside fhme, spelt the way that the user called fhme. */
static const char *sibling_command(struct arena *arena, const char *name)
{
    const char *called = program_invocation_name, *slash = strrchr(called, '/');
    return text_for_shell(
        arena, text_format(arena, "%.*s%s", slash ? (int)(slash - called) + 1 : 0, called, name));
}

void summary_print(FILE *stream, const struct summary *summary, const struct folder *folder)
{
    const struct simulation *simulation = summary->simulation;
    const double *drift = simulation->ledger.drift;
    struct arena *arena = folder->arena;
    fprintf(stream, "%s at t = %.6g: %ld steps in %s\n",
            text_equal(summary->status, "done") ? "Done" : "Stopped", simulation->t,
            summary->steps_taken, text_duration(summary->wall_seconds).text);
    summary_print_waves(stream, &summary->findings, &simulation->wave_setting,
                        simulation->config->grid.dimension, simulation->t);
    fprintf(stream, "  drift: mass %.2g, momentum %.2g, energy %.2g\n", drift[INVARIANT_MASS],
            drift[INVARIANT_MOMENTUM], drift[INVARIANT_ENERGY]);
    if (simulation->config->warnings->count)
        fprintf(stream, "  warnings: %d, above and in " SUMMARY_FILE "\n",
                simulation->config->warnings->count);
    const char *path = text_for_shell(
        arena, *folder->path == '-' ? text_format(arena, "./%s", folder->path) : folder->path);
    fprintf(stream, "Plot it: %s %s\n", sibling_command(arena, "fhme-plot"), path);
    if (text_equal(summary->status, "interrupted") || text_equal(summary->status, "wall_limit"))
        fprintf(stream, "Continue it: %s --restart=%s\n", sibling_command(arena, "fhme"), path);
}
