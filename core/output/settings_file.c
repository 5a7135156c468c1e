#include "output/settings_file.h"

#include "base/text.h"
#include "output/folder.h"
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
    return text_format(config->arena, SETTINGS_BANNER " " PACKAGE_VERSION ". %s\n%s\n%s",
                       repeatable
                           ? "To repeat the run in a new folder: fhme run.ini"
                           : "The method changed on the way, so this file does not repeat the run.",
                       changes, run_file_format(&resolved));
}
