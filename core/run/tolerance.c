/* A trial refines one resolution alone, so its difference from the run is that resolution's share
 * of the error. The trial of the largest share becomes the next run. */
#include "run/tolerance.h"

#include "base/text.h"
#include "run/drive.h"
#include "run/legs.h"
#include "run/precheck.h"

struct trial {
    struct run *run; /* NULL until the present run has had this trial */
    struct comparison comparison;
};

struct refinement {
    struct run *run;
    struct arena *arena;
    double tolerance, least_visible;
    struct trial trials[RESOLUTIONS];
    int round, stalled_rounds;
    double least_error, longest_agreement;
};

static bool give_up(const struct refinement *refinement, const char *cause, struct error *error)
{
    return FAIL(error, STATUS_TOLERANCE,
                "the tolerance of %g is not met, and the folder holds the best run so far: %s",
                refinement->tolerance, cause);
}

static const char wall_limit_cause[] = "run.wall_limit is reached; restart it with a higher one";

static bool discard(struct trial *trial, struct error *error)
{
    struct run *run = trial->run;
    trial->run = NULL;
    if (!run)
        return true;
    bool ok = !run->folder.path || folder_remove(&run->folder, error);
    arena_clear(run->simulation->config->arena);
    return ok;
}

static bool run_trial(struct refinement *refinement, enum resolution which, struct error *error)
{
    const struct run *run = refinement->run;
    struct trial *trial = &refinement->trials[which];
    bool chosen[RESOLUTIONS] = {0};
    chosen[which] = true;
    struct entries settings = refine_settings(arena_child(refinement->arena), run, chosen);
    trial->run = refine_plan(&settings, run, error);
    if (!trial->run)
        return give_up(refinement, error->message, error);
    const char *name = text_format(refinement->arena, TRIAL_FOLDER "%d", which + 1);
    struct folder left_over = {.arena = refinement->arena, .path = folder_file(&run->folder, name)};
    if (!folder_remove(&left_over, error))
        return false;
    if (!legs_drive(&trial->run, run, chosen, left_over.path, error))
        return error->status == STATUS_BREAKDOWN && give_up(refinement, error->message, error);
    if (!drive_reached_end(trial->run))
        return give_up(refinement, wall_limit_cause, error);
    trial->comparison = refine_compare(run, trial->run, refinement->tolerance);
    /* A higher order may lose the same part of the answer, and so agree. */
    if (which == REFINE_ORDER)
        trial->comparison.largest =
            fmax(trial->comparison.largest, precheck_error(refinement->run));
    return samples_check(&run->samples, error) && samples_check(&trial->run->samples, error);
}

static double total_error(const struct refinement *refinement)
{
    double sum = 0;
    for (int which = 0; which < RESOLUTIONS; which++)
        sum += refinement->trials[which].run ? refinement->trials[which].comparison.largest : 0;
    return sum;
}

static enum resolution limiting(const struct refinement *refinement)
{
    double shares[RESOLUTIONS];
    enum resolution worst = REFINE_ORDER;
    for (enum resolution which = 0; which < RESOLUTIONS; which++) {
        const struct trial *trial = &refinement->trials[which];
        shares[which] = trial->run ? trial->comparison.largest : 0;
        worst = shares[which] > shares[worst] ? which : worst;
    }
    /* The other trials shorten the step too, and so show its error as their own. */
    return shares[REFINE_STEP] > 0.75 * shares[worst] ? REFINE_STEP : worst;
}

static void print_round(const struct refinement *refinement, const char *outcome)
{
    const struct simulation *simulation = refinement->run->simulation;
    if (refinement->run->quiet)
        return;
    printf("Round %d: %s cells, %s, step %.3g. Error from", refinement->round,
           simulation->config->settings.cells, summary_velocity_text(simulation),
           simulation->cost.first_step);
    for (int which = 0, listed = 0; which < RESOLUTIONS; which++)
        if (refinement->trials[which].run)
            printf("%s the %s %.2g", listed++ ? "," : "",
                   resolution_name(simulation->config, which),
                   refinement->trials[which].comparison.largest);
    printf(": %s\n", outcome);
    fflush(stdout);
}

/* Chaos, or rounding error, would keep a run refining for ever. */
static bool has_stalled(struct refinement *refinement, const struct comparison *latest)
{
    bool gained = latest->largest < 0.8 * refinement->least_error ||
                  latest->agrees_until > 1.02 * refinement->longest_agreement;
    refinement->least_error = fmin(refinement->least_error, latest->largest);
    refinement->longest_agreement = fmax(refinement->longest_agreement, latest->agrees_until);
    refinement->stalled_rounds = gained ? 0 : refinement->stalled_rounds + 1;
    return refinement->stalled_rounds >= 5;
}

/* At first order the error falls only as the cells' width, so the cost can be foreseen. */
static bool is_within_reach(const struct refinement *refinement, struct error *error)
{
    const double many_times = 1000, many_updates = 1e10; /* the latter take minutes on a core */
    const struct simulation *simulation = refinement->run->simulation;
    const struct grid *grid = &simulation->config->model.grid;
    double finer = refinement->trials[REFINE_CELLS].comparison.largest / refinement->tolerance,
           times = pow(finer, grid->dimension + 1),
           updates =
               simulation->cost.unknowns * (double)grid->total_cells * (double)simulation->steps;
    if (!refine_is_first_order(simulation->config) || times < many_times ||
        times * updates < many_updates)
        return true;
    print_round(refinement, "out of reach");
    return give_up(refinement,
                   text_format(refinement->arena,
                               "a first-order flux would need about %.2g cells along x, and %.2g "
                               "times the work. Allow more error, choose --flux=fourier.so, or "
                               "start from that many cells",
                               finer * grid->cells[0], times),
                   error);
}

/* Differences below rounding error count as none, so they would meet any tolerance. */
static bool is_measurable(struct refinement *refinement, struct error *error)
{
    double least = refinement->least_visible =
        refine_compare(refinement->run, refinement->run, 1).least_visible;
    return least <= refinement->tolerance ||
           give_up(refinement,
                   least < 1
                       ? text_format(refinement->arena,
                                     "rounding error hides any error below %.2g of what changes "
                                     "in it. Allow more error, or use a larger amplitude",
                                     least)
                       : "nothing that it has recorded changes by more than rounding error. "
                         "Start a new run, with a larger amplitude",
                   error);
}

static bool promote(struct refinement *refinement, enum resolution which, struct error *error)
{
    struct run *finer = refinement->trials[which].run, *run = refinement->run;
    if (!folder_move(&finer->folder, &run->folder, error))
        return false;
    finer->folder.path = run->folder.path;
    finer->subordinate = false;
    refinement->run = finer;
    refinement->trials[which].run = NULL;
    for (int other = 0; other < RESOLUTIONS; other++)
        if (!discard(&refinement->trials[other], error))
            return false;
    return true;
}

static bool refine_until_met(struct refinement *refinement, struct error *error)
{
    /* While one resolution is far the worst, the trials of the others would be wasted. */
    enum resolution worst = REFINE_ORDER;
    bool dominates = false;
    for (double others = 0;; refinement->round++) {
        if (dominates && !run_trial(refinement, worst, error))
            return false;
        dominates = dominates && total_error(refinement) > fmax(refinement->tolerance, others);
        for (int which = 0; !dominates && which < RESOLUTIONS; which++)
            if (!refinement->trials[which].run && !run_trial(refinement, which, error))
                return false;
        refinement->run->summary.estimated_error =
            fmax(total_error(refinement), refinement->least_visible);
        if (total_error(refinement) <= refinement->tolerance) {
            print_round(refinement, "accepted");
            return true;
        }
        worst = limiting(refinement);
        const struct comparison *latest = &refinement->trials[worst].comparison;
        others = dominates ? others : total_error(refinement) - latest->largest;
        dominates = true;
        if (worst == REFINE_CELLS && !is_within_reach(refinement, error))
            return false;
        print_round(refinement,
                    text_format(refinement->arena, "refining the %s",
                                resolution_name(refinement->run->simulation->config, worst)));
        bool stalled = has_stalled(refinement, latest);
        if (!promote(refinement, worst, error))
            return false;
        if (stalled)
            return give_up(refinement,
                           "five rounds have gained nothing; shorten the run, or allow more error",
                           error);
    }
}

bool tolerance_meet(struct run **run, struct error *error)
{
    const struct config *config = (*run)->simulation->config;
    struct refinement refinement = {.run = *run,
                                    .arena = config->arena,
                                    .tolerance = config->settings.tolerance,
                                    .round = 1,
                                    .least_error = INFINITY};
    bool ok = drive_reached_end(*run)
                  ? is_measurable(&refinement, error) && refine_until_met(&refinement, error)
                  : give_up(&refinement, wall_limit_cause, error);
    struct error later;
    for (int which = 0; which < RESOLUTIONS; which++)
        ok &= discard(&refinement.trials[which], ok ? error : &later);
    *run = refinement.run;
    return ok;
}
