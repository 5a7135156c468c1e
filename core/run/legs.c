#include "run/legs.h"

#include "base/text.h"
#include "run/changes.h"
#include "run/drive.h"
#include "run/restart.h"

/* The finer run up to change number `end`. */
static struct run *plan_leg(const struct run *finer, const struct run *run,
                            const bool chosen[RESOLUTIONS], struct changes changes, int end,
                            struct error *error)
{
    const struct config *last = finer->simulation->config;
    struct arena *arena = arena_child(last->arena);
    struct entries settings = refine_settings(arena, run, (const bool[RESOLUTIONS]){0});
    for (int i = changes.count; i-- > end;)
        change_undo(&changes.items[i], &settings);
    const struct run *coarse = refine_plan(&settings, run, error);
    if (!coarse)
        return NULL;
    settings = refine_settings(arena, coarse, chosen);
    const char *const values[][2] = {
        {"run.t_end", text_format(arena, "%.17g", changes.items[end].t)},
        {"run.verify", last->settings.verify ? "on" : "off"},
        {"run.tolerance", text_format(arena, "%.17g", last->settings.tolerance)}};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        entries_set(&settings, values[i][0], values[i][1], "the finer run", LAYER_CHECKPOINT);
    return refine_plan(&settings, run, error);
}

static int next_leg(struct changes changes, int first)
{
    int next = first;
    while (next < changes.count && changes.items[next].t == changes.items[first].t)
        next++;
    return next;
}

/* The first change that lies ahead of a checkpoint, or -1 if it has another past than `changes`. */
static int place_of(const struct checkpoint *checkpoint, struct changes changes)
{
    struct changes made = changes_between_legs(checkpoint->arena, checkpoint->settings_text);
    int place = 0;
    for (int i = 0; i < made.count; i = next_leg(made, i), place = next_leg(changes, place))
        if (place == changes.count || made.items[i].t != changes.items[place].t)
            return -1;
    if (place == changes.count || checkpoint->t < changes.items[place].t)
        return place;
    return checkpoint->t == changes.items[place].t ? next_leg(changes, place) : -1;
}

/* An earlier finer run is worth only the time that it saves, so one that does not fit is replaced.
 */
static int first_leg_to_drive(const struct run *finer, struct changes changes, const char *path)
{
    const struct config *config = finer->simulation->config;
    struct folder folder = {.arena = arena_child(config->arena), .path = path};
    struct error ignored;
    const struct checkpoint *checkpoint =
        folder_reopen(&folder, true, &ignored) ? checkpoint_open(&folder, &ignored) : NULL;
    bool fits = checkpoint && checkpoint->t < config->settings.t_end &&
                restart_check(config, &checkpoint->settings, &ignored);
    int place = fits ? place_of(checkpoint, changes) : -1;
    arena_clear(folder.arena);
    return place;
}

static bool open_leg(struct run *leg, const char *path, bool resume, struct error *error)
{
    if (!resume)
        return run_start(leg, path, true, error);
    struct folder folder = {.arena = leg->simulation->config->arena, .path = path};
    struct checkpoint *checkpoint =
        folder_reopen(&folder, true, error) ? checkpoint_open(&folder, error) : NULL;
    return checkpoint && run_resume(leg, &folder, checkpoint, error);
}

bool legs_drive(struct run **finer, const struct run *run, const bool chosen[RESOLUTIONS],
                const char *path, struct error *error)
{
    struct run *last = *finer;
    struct changes changes =
        changes_between_legs(last->simulation->config->arena, run->summary.changes);
    int end = first_leg_to_drive(last, changes, path);
    bool resume = end >= 0;
    for (end = resume ? end : 0; end < changes.count; end = next_leg(changes, end), resume = true) {
        struct run *leg = plan_leg(last, run, chosen, changes, end, error);
        if (!leg || !open_leg(leg, path, resume, error))
            return false;
        bool ok = drive_to_checkpoint(leg, error);
        if (!ok || !drive_reached_end(leg)) {
            *finer = leg;
            return ok;
        }
        arena_clear(leg->simulation->config->arena); /* which holds the folder's lock */
    }
    return open_leg(last, path, resume, error) && drive(last, error);
}
