#include "run/verify.h"

#include "run/drive.h"
#include "run/refine.h"
#include "run/restart.h"

struct run *verify_plan(const struct run *run, struct error *error)
{
    struct entries settings = refine_settings(arena_child(run->simulation->config->arena), run,
                                              (const bool[]){true, true, true});
    entries_set(&settings, "run.verify", "off", "--verify", LAYER_CHECKPOINT);
    entries_set(&settings, "run.tolerance", "0", "--verify", LAYER_CHECKPOINT);
    struct run *companion = refine_plan(&settings, run, error);
    if (!companion)
        error_set(error, error->status, "--verify needs a run that is 1.5 times finer: %s",
                  error->message);
    return companion;
}

/* An earlier companion is worth only the time that it saves, so one whose settings or time do
 * not fit is replaced. */
static bool open_companion(struct run *companion, const char *path, struct error *error)
{
    const struct config *config = companion->simulation->config;
    struct folder folder = {.arena = arena_child(config->arena), .path = path};
    struct error ignored;
    struct checkpoint *checkpoint =
        folder_reopen(&folder, true, &ignored) ? checkpoint_open(&folder, &ignored) : NULL;
    if (checkpoint && checkpoint->t < config->settings.t_end &&
        restart_check(config, &checkpoint->settings, &ignored))
        return run_resume(companion, &folder, checkpoint, error);
    arena_clear(folder.arena);
    return run_start(companion, path, true, error);
}

/* For the wave that leads in the first run. */
static double gamma_difference(const struct findings *own, const struct findings *finer)
{
    const struct reading *lead = &own->lead, *twin = NULL;
    for (const struct reading *wave = finer->waves;
         own->method && wave < finer->waves + finer->count; wave++)
        if (mode_equal(wave->mode, lead->mode) &&
            (!twin ||
             fabs(wave->omega - own->waves->omega) < fabs(twin->omega - own->waves->omega)))
            twin = wave;
    return twin ? fabs(twin->gamma - lead->gamma) : NAN;
}

bool verify(struct run *run, struct run *companion, struct error *error)
{
    if (!run->quiet) {
        fputs("Verifying with ", stdout);
        summary_print_opening(stdout, companion->simulation);
    }
    if (!open_companion(companion, folder_file(&run->folder, VERIFY_FOLDER), error))
        return false;
    bool ok = run_close(companion, drive(companion, error), error);
    if (!ok && error->status != STATUS_BREAKDOWN)
        return false;
    if (ok && !drive_reached_end(companion)) {
        run->summary.status = companion->summary.status;
        return true;
    }
    if (!ok)
        warn(run->simulation->config->warnings, "the finer run did not reach the end: %.500s",
             error->message);
    struct verification *verification = &run->summary.verification;
    verification->comparison = refine_compare(run, companion, 0.01);
    if (!journal_check(run->samples.journal, error) ||
        !journal_check(companion->samples.journal, error))
        return false;
    verification->difference =
        verification->comparison.largest / refine_error_factor(run->simulation->config);
    verification->gamma_difference =
        gamma_difference(&run->summary.findings, &companion->summary.findings);
    return true;
}
