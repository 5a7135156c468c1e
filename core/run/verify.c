#include "run/verify.h"

#include "comm/comm.h"
#include "run/drive.h"
#include "run/legs.h"

static const bool everything[RESOLUTIONS] = {true, true, true};
static const double trusted_error = 0.01;

struct run *verify_plan(const struct run *run, struct error *error)
{
    struct entries settings =
        refine_settings(arena_child(run->simulation->config->arena), run, everything);
    entries_set(&settings, "run.verify", "off", "--verify", LAYER_CHECKPOINT);
    entries_set(&settings, "run.tolerance", "0", "--verify", LAYER_CHECKPOINT);
    struct run *companion = refine_plan(&settings, run, error);
    if (!companion)
        error_set(error, error->status, "--verify needs a run that is 1.5 times finer: %s",
                  error->message);
    return companion;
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
    bool ok =
        legs_drive(&companion, run, everything, folder_file(&run->folder, VERIFY_FOLDER), error);
    if (!legs_opened(companion))
        return false;
    ok = run_close(companion, ok, error);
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
    verification->comparison = refine_compare(run, companion, trusted_error);
    if (!samples_check(&run->samples, error) || !samples_check(&companion->samples, error))
        return false;
    const struct table *norms = &run->simulation->norms.table;
    if (!comm_rank() && (!norms->rows || series_time(norms, 0) > 0))
        warn(run->simulation->config->warnings,
             "the restart found no record of the early changes in the fluid moments, so --verify "
             "compares only the field there; a new run is checked in full");
    if (verification->comparison.least_visible > trusted_error)
        verification->comparison = (struct comparison){.least_visible = INFINITY};
    verification->difference =
        verification->comparison.largest / refine_error_factor(run->simulation->config);
    if (ok && run->simulation->config->model.grid.bounded)
        run->simulation->wall_errors = (struct wall_errors){
            wall_means_of(&companion->simulation->wall_means),
            refine_error_factor(run->simulation->config), verification->difference};
    verification->gamma_difference =
        gamma_difference(&run->summary.findings, &companion->summary.findings);
    return true;
}
