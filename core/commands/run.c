/* From the command line to a simulation that is ready to step, new or restored. */
#include "base/machine.h"
#include "comm/comm.h"
#include "commands/commands.h"
#include "output/checkpoint.h"
#include "run/drive.h"
#include "run/restart.h"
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

static bool start(struct run *run, const struct command *command, struct error *error)
{
    const struct config *config = run->simulation->config;
    return folder_check(config, command->force, error) &&
           simulation_start(run->simulation, error) &&
           folder_create(&run->folder, config, command->force, error);
}

static bool resume(struct run *run, struct store *checkpoint, const struct entries *stored,
                   struct error *error)
{
    struct simulation *simulation = run->simulation;
    const struct config *config = simulation->config;
    if (!simulation_allocate(simulation, error) ||
        !checkpoint_restore(checkpoint, simulation, &run->history,
                            restart_keeps_filter(config, stored), error))
        return false;
    if (config->settings.t_end <= simulation->t)
        return REFUSE(error, "the checkpoint is at t = %g, past the end time of %g; raise --t-end",
                      simulation->t, config->settings.t_end);
    return simulation_resume(simulation, error) &&
           folder_rewind(&run->folder, simulation->steps, error);
}

bool command_run(const struct command *command, struct warnings *warnings, struct error *error)
{
    struct arena *arena = command->entries.arena;
    struct run *run = NEW(arena, struct run, 1);
    *run = (struct run){.started = machine_seconds(),
                        .quiet = command->quiet || comm_rank(),
                        .folder = {arena, command->restart, NULL}};
    struct entries stored = {.arena = arena};
    struct store *checkpoint = NULL;
    bool dry = command->action == ACTION_DRY_RUN;
    if (command->restart) {
        if (entries_find(&command->entries, "output.dir"))
            return REFUSE(
                error,
                "a restart continues in its own folder; drop --out, or copy the folder first");
        if (!folder_reopen(&run->folder, !dry, error) ||
            !(checkpoint = checkpoint_open(&run->folder, &stored, error)))
            return false;
    }
    const struct config *config = merge_layers(command, &stored, warnings, error);
    if (!comm_agree(config && (!checkpoint || restart_check(config, &stored, error)), error))
        return false;
    run->simulation = simulation_plan(config, error);
    if (!run->simulation)
        return false;
    if (dry) {
        if (!comm_rank())
            print_plan(run->simulation);
        return checkpoint || folder_check(config, command->force, error);
    }
    drive_catch_signals();
    history_new(&run->history, run->simulation);
    return (checkpoint ? resume(run, checkpoint, &stored, error) : start(run, command, error)) &&
           drive(run, error);
}
