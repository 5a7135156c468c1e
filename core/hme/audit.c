/* Signs that order M is too low for the run. docs/method.md gives the evidence for the limits. */
#include "hme/hme.h"

/* The share of the norm that the filter removes in one unit of plasma time. */
static double absorbed_share(const struct moments *moments, const double *spectrum, int order,
                             double plasma_frequency)
{
    double all = 0, absorbed = 0;
    for (int degree = 0; degree <= order && moments->sigma_step > 0; degree++) {
        double sigma = fmax(fabs(moments->sigma_by_degree[degree]), 1e-8);
        all += spectrum[degree];
        absorbed -= 2 * log(sigma) * spectrum[degree];
    }
    return all > 0 ? sqrt(fmax(absorbed, 0) / (all * moments->sigma_step * plasma_frequency)) : 0;
}

bool hme_audit(void *solver, int species, double t, double field)
{
    struct hme *hme = solver;
    const struct plasma *plasma = hme->plasma;
    const struct moments *moments = &hme->moments[species];
    const struct species *own = moments->species;
    struct warnings *warnings = plasma->model->warnings;

    int order;
    const double *spectrum = hme_spectrum(hme, species, &order);
    double tail = spectrum_share_above(spectrum, order, 2.0 / 3);
    if (t == 0) {
        if (!(tail < 0.01))
            warn(warnings,
                 "the initial state of '%s' is poorly represented at M = %d: %.3g%% of its norm "
                 "is in the top third of the moments. Raise --order, or use --solver=dvm",
                 own->is->name, order, 100 * tail);
        return false;
    }
    /* Filaments at the top do harm only while there is a field to bring them back. */
    if (plasma->model->self_consistent && tail * field > fmin(order, 256) / 2500)
        warn(warnings,
             "from t = %.3g, '%s' is too finely structured for M = %d while the field is strong: "
             "%.3g%% of its norm is in the top third of the moments. Raise --order, or check with "
             "--solver=dvm",
             t, own->is->name, order, 100 * tail);
    bool unfiltered = moments->sigma_step > 0 && moments->sigma_by_degree[order] == 1 &&
                      !own->filter->call->adjust;
    /* The middle zeros of He_{M+1} are pi / sqrt(M + 3/2) apart. The field starts to return about
     * three phase-mixing times before their waves line up again. */
    double theta = moments->record.uniform ? moments->record.frame.theta : own->profile->mean.theta;
    double mixing = 1 / (plasma->profile->wavenumber * sqrt(theta));
    double recurrence = 2 * sqrt(order + 1.5) * mixing;
    if (unfiltered && t > recurrence - 3 * mixing)
        warn(warnings,
             "from t = %.3g the unfiltered run is spoilt by its recurrence, which peaks near t = "
             "%.3g; use --filter=thl.so or hyper.so",
             t, recurrence);
    double absorbed = absorbed_share(moments, spectrum, order, plasma->profile->plasma_frequency);
    return plasma->model->self_consistent && absorbed * field > 2e-3;
}
