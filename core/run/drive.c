#include "run/drive.h"

#include "base/machine.h"
#include "base/text.h"
#include "comm/comm.h"
#include "output/progress.h"
#include "output/snapshot.h"

#include <signal.h>
#include <string.h>

static volatile sig_atomic_t caught_signal;

static void catch_signal(int number)
{
    caught_signal = number;
}

void drive_catch_signals(void)
{
    struct sigaction action = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    /* A file size limit, or a closed pipe on the screen's side, must not kill the run unheard. */
    action.sa_handler = SIG_IGN;
    sigaction(SIGXFSZ, &action, NULL);
    sigaction(SIGPIPE, &action, NULL);
}

static bool is_due(const struct simulation *simulation, double period)
{
    return period > 0 && simulation_passed(simulation, period);
}

static bool write_outputs(struct run *run, bool endpoint, struct error *error)
{
    const struct simulation *simulation = run->simulation;
    const struct settings *settings = &simulation->config->settings;
    samples_save(&run->samples);
    if ((endpoint || simulation_passed(simulation, settings->history_every)) &&
        !(history_record(&run->history, error) && journal_check(run->samples.journal, error)))
        return false;
    if (settings->snapshots && (endpoint || is_due(simulation, settings->snapshot_every)))
        return snapshot_write(&run->folder, simulation, error);
    return true;
}

static void announce_switches(const struct run *run)
{
    const struct plasma *plasma = &run->simulation->plasma;
    for (int s = 0; s < plasma->species_count && !run->quiet && !run->subordinate; s++)
        if (plasma->species[s].switch_time == run->simulation->t) {
            progress_clear();
            printf(
                "t = %.4g: the local frame no longer suits '%s'; switched to the uniform frame\n",
                run->simulation->t, plasma->species[s].is->name);
            fflush(stdout);
        }
}

/* A signal's number, -1 at the wall limit, or 0. The same on every rank. */
static int reason_to_stop(const struct run *run, bool has_stepped)
{
    double limit = run->simulation->config->settings.wall_limit;
    double reasons[2] = {caught_signal,
                         has_stepped && limit > 0 && machine_seconds() - run->started >= limit};
    comm_max(reasons, 2);
    return reasons[0] > 0 ? (int)reasons[0] : -(int)reasons[1];
}

static bool stop_early(struct run *run, int reason, struct summary *summary, struct error *error)
{
    if (!history_record(&run->history, error))
        return false;
    summary->status = "wall_limit";
    return reason < 0 || FAIL(error, STATUS_SIGNAL + reason,
                              "stopped by a signal (%s) at t = %g; the checkpoint is written",
                              strsignal(reason), run->simulation->t);
}

static bool step_to_end(struct run *run, struct summary *summary, struct error *error)
{
    struct simulation *simulation = run->simulation;
    const struct settings *settings = &simulation->config->settings;
    struct progress progress = progress_new(run->quiet, simulation->t, settings->t_end);
    for (struct step step = {0}; !step.last; summary->steps_taken++) {
        step = simulation_next_step(simulation);
        int reason = reason_to_stop(run, summary->steps_taken);
        /* A run that has finer ones still to come may be stopped during them. */
        bool final = settings->checkpoints || settings->verify || settings->tolerance > 0;
        bool wanted = (final && step.last) ||
                      (settings->checkpoints && is_due(simulation, settings->checkpoint_every));
        if ((reason || wanted) &&
            !checkpoint_write(&run->folder, simulation, &run->history, &run->samples, error))
            return false;
        if (reason)
            return stop_early(run, reason, summary, error);
        double before = machine_seconds(), sent = comm_bytes_sent();
        if (!simulation_advance(simulation, step, error))
            return false;
        summary->stepping_seconds += machine_seconds() - before;
        summary->bytes_sent += comm_bytes_sent() - sent;
        announce_switches(run);
        if (!write_outputs(run, step.last, error))
            return false;
        progress_update(&progress, simulation->t);
    }
    summary->status = "done";
    return true;
}

static bool open_files(struct run *run, struct error *error)
{
    run->folder.settings = settings_text(run->simulation->config);
    return folder_write(&run->folder, SETTINGS_FILE, run->folder.settings, error) &&
           (run->simulation->steps || write_outputs(run, true, error));
}

bool drive(struct run *run, struct error *error)
{
    struct simulation *simulation = run->simulation;
    if (!run->quiet && !run->subordinate)
        summary_print_opening(stdout, simulation);
    announce_switches(run);
    bool ok = open_files(run, error) && step_to_end(run, &run->summary, error);
    progress_clear();
    /* Whatever happened, keep what there is; an earlier failure stays the one reported. */
    struct error later;
    ok &= journal_close(run->history.journal, ok ? error : &later);
    if (!comm_rank())
        simulation_find_waves(simulation, &run->summary.findings);
    if (!journal_check(run->samples.journal, ok ? error : &later)) {
        run->summary.findings = findings_none();
        ok = false;
    }
    arena_clear(simulation->plasma.arena);
    return ok;
}

bool drive_reached_end(const struct run *run)
{
    return text_equal(run->summary.status, "done");
}
