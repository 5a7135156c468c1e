#include "hme/frame_choice.h"

#include "comm/comm.h"
#include "hme/step_choice.h"
#include "moments/hermite.h"
#include "operators/reframe.h"
#include "operators/spectrum.h"

/* The expansion of a Maxwellian diverges once it is twice as hot as its frame. */
static const double hottest_over_frame = 1.6;

static bool too_nonlinear(const struct moment_system *system, const struct expansion *expansion)
{
    const double threshold = 2;
    const struct extrema *extrema = &expansion->extrema;
    double order = expansion->record.basis->order;
    double heating = order * (extrema->high.theta - extrema->low.theta);
    double shear = sqrt(order) * extrema_drift_range(extrema, expansion->record.basis->dimension);
    if (heating / extrema->low.theta + shear / sqrt(extrema->low.theta) <= threshold)
        return false; /* the usual case, without a sum over the box */
    double theta = plasma_mean(system->work.grid, expansion->profile, expansion->fluid).theta;
    return heating / theta + shear / sqrt(theta) > threshold;
}

/* The mean frame, made hot enough that every cell's expansion converges quickly. */
static struct frame uniform_frame(const struct moment_system *system,
                                  const struct expansion *expansion)
{
    const struct extrema *extrema = &expansion->extrema;
    struct fluid frame = plasma_mean(system->work.grid, expansion->profile, expansion->fluid);
    double hottest = fmax(extrema->high.theta, expansion->profile->hottest), offset = 0;
    for (int d = 0; d < expansion->record.basis->dimension; d++)
        offset = fmax(offset, fmax(extrema->high.drift[d] - frame.drift[d],
                                   frame.drift[d] - extrema->low.drift[d]));
    frame.theta = fmax(frame.theta, fmax(hottest / hottest_over_frame, offset * offset / 2));
    return frame_of(&frame);
}

void frame_choose_first(const struct moment_system *system, struct expansion *expansion)
{
    struct record *record = &expansion->record;
    struct extrema extrema = extrema_empty();
    for (size_t cell = 0; cell < system->plasma->grid->local_cells; cell++)
        extrema_add(&extrema, cell, &expansion->fluid[cell], 0, expansion->record.basis->dimension);
    expansion->extrema = extrema_merge(&extrema, 1);

    int choice = system->plasma->scheme->frame;
    bool too_hot = expansion->profile->hottest > hottest_over_frame * expansion->extrema.low.theta;
    record->uniform =
        choice == FRAME_UNIFORM ||
        starts_split(system->plasma->model, system->plasma->scheme, system->plasma->profile) ||
        (choice == FRAME_AUTO && (too_hot || too_nonlinear(system, expansion)));
    struct frame frame = record->uniform ? uniform_frame(system, expansion) : record->frame;
    record->unit = hermite_unit(record->basis->order, expansion->profile->mean.theta);
    if (record->uniform)
        record_make_uniform(record, &frame);
    if (record->uniform && choice == FRAME_AUTO)
        expansion->species->switch_time = 0;
}

/* The squared norm of the coefficients weighs f^2 by exp(|v - u|^2 / 2 theta). Returns
 * -d ln(norm) / d ln(theta), which is large when the norm comes from far outside the frame. */
static double norm_elasticity(const struct moment_system *system, const struct record *record,
                              const double *state)
{
    const struct basis *basis = record->basis;
    double *c = system->work.coefficients, sums[2] = {0};
    for (size_t cell = 0; cell < system->plasma->grid->local_cells; cell++) {
        record_orthonormal(record, state + cell * record->width, c);
        for (size_t i = 0; i < basis->count; i++) {
            double change = 0;
            for (int d = 0; d < basis->dimension; d++) {
                double n = basis->alpha[i][d];
                change += n * c[i];
                if (n > 1)
                    change += sqrt(n * (n - 1)) * c[basis->lower2[i * basis->dimension + d]];
            }
            sums[0] += c[i] * change;
            sums[1] += c[i] * c[i];
        }
    }
    comm_sum(sums, 2);
    return sums[0] / sums[1];
}

/* A few fast particles can outweigh the bulk, and then the filter's error swamps it. */
static bool outgrown(const struct moment_system *system, struct expansion *expansion)
{
    int order = expansion->record.basis->order;
    const double *spectrum = spectrum_of(&system->work, expansion);
    double norm = 0;
    for (int degree = 0; degree <= order; degree++)
        norm += spectrum[degree];
    /* Widening costs resolution, and a high order keeps the filter further from the bulk. */
    double limit = 1.5 * pow(fmax(1, order / 256.0), 3);
    return norm > limit * spectrum[0] &&
           norm_elasticity(system, &expansion->record, expansion->state) > 1;
}

bool frame_review(const struct moment_system *system, struct expansion *expansion, double t,
                  double dt)
{
    const double widening = 1.1, period = 0.1 / system->plasma->profile->plasma_frequency;
    struct frame frame = expansion->record.frame;
    if (expansion->record.uniform) {
        if (floor(t / period) <= floor((t - dt) / period) || !outgrown(system, expansion))
            return false;
        for (int d = 0; d < 3; d++)
            frame.theta[d] *= widening;
    } else {
        if (system->plasma->scheme->frame != FRAME_AUTO || !too_nonlinear(system, expansion))
            return false;
        expansion->species->switch_time = t;
        frame = uniform_frame(system, expansion);
    }
    reframe_to_uniform(&system->work, expansion, &frame);
    return true;
}
