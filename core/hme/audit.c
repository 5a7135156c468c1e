/* Signs that order M is too low for the run. docs/method.md gives the evidence for the limits. */
#include "hme/hme.h"

void hme_audit(void *solver, int species, double t)
{
    struct hme *hme = solver;
    const struct plasma *plasma = hme->plasma;
    const struct moments *moments = &hme->moments[species];
    const struct species *own = moments->species;
    struct warnings *warnings = plasma->config->warnings;
    int order = own->is->order;

    if (t == 0) {
        double tail = spectrum_share_above(hme_spectrum(hme, species, &order), order, 2.0 / 3);
        if (!(tail < 0.01))
            warn(warnings,
                 "the initial state of '%s' is poorly represented at M = %d: %.2g%% of its norm "
                 "is in the top third of the moments. Raise --order, or use --solver=dvm",
                 own->is->name, order, 100 * tail);
        return;
    }
    bool unfiltered = moments->sigma_step > 0 && moments->sigma_by_degree[order] == 1 &&
                      !own->filter->call->adjust;
    double recurrence =
        FHME_PI * sqrt(order / own->profile->mean.theta) / plasma->profile->wavenumber;
    if (unfiltered && t > recurrence)
        warn(warnings,
             "the unfiltered run has passed its recurrence time, about %.3g, and what follows "
             "is an artefact; use --filter=thl.so or hyper.so",
             recurrence);
}
