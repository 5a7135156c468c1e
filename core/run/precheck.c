#include "run/precheck.h"

#include "base/machine.h"
#include "base/text.h"
#include "comm/comm.h"

/* A better default may take this many updates of a coefficient, which is a few minutes on a laptop,
 * or this many times the work of the default. */
static const double sensible_updates = 1e10, sensible_ratio = 8;
/* The check's own steps differ from the run's, so it measures no error below this. */
static const double least_error = 2e-3;

static bool user_has_chosen(const struct config *config)
{
    for (const struct entry *e = config->entries.items;
         e < config->entries.items + config->entries.count; e++)
        if (e->layer > LAYER_PROBLEM &&
            (text_equal(e->key, "moments.order") || text_starts(e->key, "filter.")))
            return true;
    return false;
}

/* Without B, a sum of Maxwellians shows its waves before the reflection returns, and the default
 * filter is the better one once particles are trapped. */
static bool default_serves(const struct simulation *simulation, const struct linear_check *check)
{
    bool plain = simulation->plasma.profile->gyrofrequency == 0;
    for (int s = 0; s < simulation->plasma.species_count; s++) {
        const struct species_profile *whole = simulation->plasma.species[s].profile;
        for (int part = 0; part < whole->part_count; part++)
            plain &= !source_is_function(&whole->parts[part].source);
    }
    return plain && check->by_reflection;
}

static bool is_sensible(const struct config *config, const struct linear_remedy *remedy)
{
    struct error ignored = {0};
    return comm_agree(
        remedy->found && remedy->species_scale == config->settings.species_scale &&
            (remedy->updates < sensible_updates || remedy->work_ratio < sensible_ratio) &&
            remedy->bytes <
                fmin(machine_free_memory() / comm_ranks_on_node(), machine_process_limit()) / 2,
        &ignored);
}

static struct run *plan_with(const struct run *run, const struct linear_remedy *remedy,
                             struct error *error)
{
    const struct config *config = run->simulation->config;
    const char *origin = "the check against linear theory";
    struct entries entries = {.arena = config->arena};
    /* A higher order might make do with one expansion, which is not what passed. */
    for (int s = 0; s < config->model.species_count; s++)
        if (run->simulation->plasma.profile->species[s].part_count > 1)
            entries_set(&entries, "moments.expansions", "separate", origin, LAYER_FILE);
    for (const struct entry *e = config->entries.items;
         e < config->entries.items + config->entries.count; e++)
        if (e->layer > LAYER_PROBLEM)
            entries_set(&entries, e->key, e->value, e->origin, e->layer);
    entries_set(&entries, "moments.order", text_number(remedy->order).text, origin, LAYER_FILE);
    entries_set(&entries, "filter.name", remedy->filter, origin, LAYER_FILE);
    const struct config *better = config_new(&entries, config->warnings, error);
    if (!comm_agree(better != NULL, error) || !better)
        return NULL;
    struct run *planned = run_plan(better, run->quiet, run->started, error);
    if (planned)
        planned->summary.choice = text_format(
            config->arena,
            "The default M = %d with %s would follow linear theory only until t = %.3g, so this "
            "run "
            "takes M = %d with %s, at %.2g times the work. --order or --filter overrides that.",
            config->settings.order, config->settings.filter, run->summary.linear.resolved_until,
            remedy->order, remedy->filter, remedy->work_ratio);
    return planned;
}

static const struct linear_check *check_of(struct run *run)
{
    if (!run->summary.linear.made)
        run->summary.linear = linear_check_of(run->simulation->config, &run->simulation->plasma);
    return &run->summary.linear;
}

static bool must_tell(struct run *run)
{
    const struct linear_check *check = check_of(run);
    return check->fails && check->matters && !run->warned_of_order &&
           check->error > run->simulation->config->settings.tolerance;
}

static void tell(struct run *run, struct linear_remedy remedy)
{
    linear_check_warn(run->simulation->config, &run->summary.linear, &remedy);
    run->warned_of_order = true;
}

static struct linear_remedy remedy_of(const struct run *run)
{
    return linear_remedy_of(run->simulation->config, &run->simulation->plasma);
}

bool precheck_start(struct run **run, struct error *error) /* NOLINT(misc-no-recursion) */
{
    const struct config *config = (*run)->simulation->config;
    const struct linear_check *check = check_of(*run);
    bool may_choose = !user_has_chosen(config) && !default_serves((*run)->simulation, check),
         waits = check->by_reflection || config->settings.tolerance > 0;
    if (!must_tell(*run) || (waits && !may_choose))
        return true;
    struct linear_remedy remedy = remedy_of(*run);
    if (may_choose && is_sensible(config, &remedy))
        return (*run = plan_with(*run, &remedy, error)) && precheck_start(run, error);
    if (!waits)
        tell(*run, remedy);
    return true;
}

double precheck_error(struct run *run)
{
    return check_of(run)->error > least_error ? run->summary.linear.error : 0;
}

/* The summary says when the field leaves its waves. That is enough if it is no later than the
 * check's time, and the waves were measured before it or agree with theory. */
static bool summary_tells(const struct run *run)
{
    const struct findings *findings = &run->summary.findings;
    const struct reading *lead = &findings->lead;
    double until = run->summary.linear.resolved_until,
           period = 2 * FHME_PI / run->simulation->plasma.profile->plasma_frequency;
    bool agrees =
        fabs(lead->gamma - lead->gamma_theory) < RESOLVED_ERROR * fabs(lead->gamma_theory);
    bool tells = findings->follows_until < fmin(run->simulation->t, 1.1 * until + period) &&
                 (lead->to <= until || agrees);
    comm_broadcast(&tells, sizeof tells);
    return tells;
}

void precheck_finish(struct run *run)
{
    const struct linear_check *check = check_of(run);
    if (must_tell(run) && run->simulation->t > check->resolved_until &&
        !(check->by_reflection && summary_tells(run)))
        tell(run, remedy_of(run));
    struct comparison *comparison = &run->summary.verification.comparison;
    if (check->fails && check->resolved_until < comparison->agrees_until) {
        comparison->agrees_until = check->resolved_until;
        comparison->agrees = false;
        run->summary.verification.limited_by_theory = true;
    }
}
