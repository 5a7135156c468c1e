#include "output/settings_file.h"

#include "base/text.h"
#include "settings/releases.h"
#include "settings/run_file.h"

static void note_automatic(struct entries *entries, const char *key, double value)
{
    struct entry *entry = entries_find(entries, key);
    if (text_equal(entry->value, "auto"))
        entry->note = text_format(entries->arena, "%.6g", value);
}

const char *settings_text(const struct simulation *simulation, const char *changes, bool repeatable)
{
    const struct config *config = simulation->config;
    struct entries resolved = config_resolved(config);
    note_automatic(&resolved, "output.snapshot_every", config->snapshot_every);
    if (config->settings.solver == SOLVER_DVM) {
        note_automatic(&resolved, "dvm.points", simulation->cost.velocity_points);
        note_automatic(&resolved, "dvm.dt", simulation->cost.first_step);
    } else {
        note_automatic(&resolved, "run.cfl", config->scheme.cfl);
    }
    const char *remark =
        repeatable ? "To repeat the run in a new folder: fhme run.ini"
                   : "The method changed on the way, so this file does not repeat the run.";
    return text_format(config->arena, "%s%s\n%s", releases_heading(config->arena, remark), changes,
                       run_file_format(&resolved));
}
