#include "base/text.h"
#include "comm/comm.h"
#include "kernels/kernels.h"
#include "output/summary.h"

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

static void print_comparison(FILE *stream, const char *name, double fitted, double theory)
{
    fprintf(stream, "  %-10s", name);
    const double values[] = {fitted, theory};
    for (int i = 0; i < 2; i++)
        if (isnan(values[i]))
            fprintf(stream, "%13s", "none");
        else
            fprintf(stream, "%13.6g", values[i]);
    if (isfinite(fitted) && fabs(theory) > 1e-7)
        fprintf(stream, "%11.2g%%", 100 * fabs(fitted / theory - 1));
    fputc('\n', stream);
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
    const struct fit *fit = &summary->fit;
    const double *drift = simulation->ledger.drift;
    struct arena *arena = folder->arena;
    fprintf(stream, "%s at t = %.6g: %ld steps in %s\n",
            text_equal(summary->status, "done") ? "Done" : "Stopped", simulation->t,
            summary->steps_taken, text_duration(summary->wall_seconds).text);
    fprintf(stream, "  %23s%13s%12s\n", "fitted", "theory", "difference");
    print_comparison(stream, "rate", fit->gamma, summary->theory.gamma);
    print_comparison(stream, "frequency", fit->omega, summary->theory.omega);
    if (fit->method)
        fprintf(stream,
                "  fit: %s of the field over %.4g < t < %.4g; linear theory at |k| = %.4g\n",
                fit->method, fit->from, fit->to, simulation->plasma.profile->wavenumber);
    else
        fputs("  fit: no clean exponential phase; analysis.fit_from and fit_to force a window\n",
              stream);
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
