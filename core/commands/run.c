/* From the command line to a simulation that is ready to step, new or restored. */
#include "base/machine.h"
#include "comm/comm.h"
#include "commands/commands.h"
#include "run/drive.h"
#include "run/restart.h"
#include "run/tolerance.h"
#include "run/verify.h"
#include "settings/decode.h"
#include "settings/run_file.h"

static bool read_run_file(struct entries *entries, const char *path, struct error *error)
{
    const char *text = decode_file(entries->arena, path, error);
    return text && run_file_parse(entries, text, path, LAYER_FILE, error);
}

static struct config *merge_layers(const struct command *command, const struct entries *stored,
                                   struct warnings *warnings, struct error *error)
{
    struct entries merged = {.arena = stored->arena}, file = merged;
    if (command->run_file && !read_run_file(&file, command->run_file, error))
        return NULL;
    config_overlay(&merged, stored, warnings);
    config_overlay(&merged, &file, warnings);
    config_overlay(&merged, &command->entries, warnings);
    return config_new(&merged, warnings, error);
}

/* Only the accepted run's warnings matter, so they wait for it. */
static bool drive_to_tolerance(struct run **run, struct error *error)
{
    struct warnings *first = (*run)->simulation->config->warnings;
    void (*show)(const char *) = first->show;
    int shown = first->count;
    first->show = NULL;
    bool ok = drive(*run, error) && tolerance_meet(run, error);
    struct warnings *last = (*run)->simulation->config->warnings;
    for (int i = last == first ? shown : 0; show && i < last->count; i++)
        show(last->items[i].message);
    last->show = show;
    return ok;
}

static bool complete(struct run *run, struct run *companion, struct error *error)
{
    const struct run *first = run;
    bool ok = run->simulation->config->settings.tolerance > 0 ? drive_to_tolerance(&run, error)
                                                              : drive(run, error);
    if (ok && companion && drive_reached_end(run)) {
        if (run != first && !(companion = verify_plan(run, error)))
            error->status = STATUS_TOLERANCE;
        ok = companion && verify(run, companion, error);
    }
    return run_close(run, ok, error);
}

bool command_run(const struct command *command, struct warnings *warnings, struct error *error)
{
    double started = machine_seconds();
    struct arena *arena = command->entries.arena;
    struct folder folder = {.arena = arena, .path = command->restart};
    struct checkpoint *checkpoint = NULL;
    bool dry = command->action == ACTION_DRY_RUN;
    if (command->restart) {
        if (entries_find(&command->entries, "output.dir"))
            return REFUSE(
                error,
                "a restart continues in its own folder; drop --out, or copy the folder first");
        if (!folder_reopen(&folder, !dry, error) || !(checkpoint = checkpoint_open(&folder, error)))
            return false;
    }
    const struct entries *stored =
        checkpoint ? &checkpoint->settings : &(struct entries){.arena = arena};
    const struct config *config = merge_layers(command, stored, warnings, error);
    if (!comm_agree(config && (!checkpoint || restart_check(config, stored, error)), error) ||
        !config)
        return false;
    struct run *run = run_plan(config, command->quiet, started, error), *companion = NULL;
    if (!run || (config->settings.verify && !(companion = verify_plan(run, error))))
        return false;
    if (dry) {
        if (!comm_rank())
            print_plan(run->simulation, companion ? companion->simulation : NULL);
        folder.path = config->settings.dir;
        return checkpoint || folder_check(&folder, command->force, error);
    }
    drive_catch_signals();
    return (checkpoint ? run_resume(run, &folder, checkpoint, error)
                       : run_start(run, config->settings.dir, command->force, error)) &&
           complete(run, companion, error);
}
