#include "hme/frame_choice.h"

#include "base/dimension.h"
#include "comm/comm.h"
#include "hme/step_choice.h"
#include "initial/mixture.h"
#include "moments/hermite.h"
#include "operators/reframe.h"
#include "operators/spectrum.h"

#include <string.h>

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
static struct frame frame_to_hold(const struct species_profile *profile, struct fluid mean,
                                  const struct extrema *extrema)
{
    int dimension = profile->source.dimension;
    struct frame frame = frame_of(&mean);
    double variance = 0;
    for (int d = 0; d < dimension; d++)
        variance += profile->variance[d] / dimension;
    for (int d = 0; d < dimension; d++) {
        double share = profile->variance[d] / variance;
        double hottest = fmax(share * extrema->high.theta, profile->hottest[d]);
        double offset =
            fmax(extrema->high.drift[d] - mean.drift[d], mean.drift[d] - extrema->low.drift[d]);
        frame.theta[d] =
            fmax(share * mean.theta, fmax(hottest / HOTTEST_OVER_FRAME, offset * offset / 2));
    }
    return frame;
}

static struct frame uniform_frame(const struct moment_system *system,
                                  const struct expansion *expansion)
{
    const struct species_profile *profile = expansion->profile;
    const struct model *model = system->plasma->model;
    struct fluid mean = plasma_mean(system->work.grid, profile, expansion->fluid);
    for (int side = 0; model->grid.bounded && side < SIDES; side++)
        if (model->walls[side].plugin->call->reflects) /* a mirror keeps only a frame at rest */
            mean.drift[0] = 0;
    return frame_to_hold(profile, mean, &expansion->extrema);
}

/* The local frame has one theta, and divides by the density. */
static bool local_frame_is_unfit(const struct species_profile *whole, double least_theta)
{
    bool unfit = whole->part_count > 1 || whole->source.is_signed ||
                 whole->peak_density > 20 * whole->least_density;
    for (int d = 0; d < whole->source.dimension; d++)
        unfit |= whole->hottest[d] > HOTTEST_OVER_FRAME * least_theta ||
                 whole->variance[d] < 0.8 * whole->mean.theta;
    return unfit;
}

static bool starts_uniform(const struct plasma *plasma, const struct species_profile *whole,
                           double least_theta)
{
    bool split;
    first_step(plasma->model, plasma->scheme, plasma->profile, &split);
    return plasma->scheme->frame == FRAME_UNIFORM || split ||
           (plasma->scheme->frame == FRAME_AUTO && local_frame_is_unfit(whole, least_theta));
}

struct frame frame_of_mean_state(const struct plasma *plasma, int species, int part)
{
    const struct species_profile *whole = plasma->species[species].profile,
                                 *own = &whole->parts[part];
    return starts_uniform(plasma, whole, own->mean.theta)
               ? frame_to_hold(own, own->mean,
                               &(struct extrema){.low = own->mean, .high = own->mean})
               : frame_of(&own->mean);
}

void frame_choose_first(const struct moment_system *system, struct expansion *expansion)
{
    struct record *record = &expansion->record;
    struct extrema extrema = extrema_empty();
    for (size_t cell = 0; cell < system->plasma->grid->local_cells; cell++)
        extrema_add(&extrema, cell, &expansion->fluid[cell], 0, expansion->record.basis->dimension);
    expansion->extrema = extrema_merge(&extrema, 1);

    int choice = system->plasma->scheme->frame;
    record->uniform =
        starts_uniform(system->plasma, expansion->species->profile, expansion->extrema.low.theta) ||
        (choice == FRAME_AUTO && too_nonlinear(system, expansion));
    struct frame frame = record->uniform ? uniform_frame(system, expansion) : record->frame;
    record->unit = hermite_unit(record->basis->order, expansion->profile->mean.theta);
    if (record->uniform)
        record_make_uniform(record, &frame);
    if (record->uniform && choice == FRAME_AUTO)
        expansion->species->switch_time = 0;
}

/* The squared norm of the coefficients weighs f^2 by exp(sum_d (v_d - u_d)^2 / 2 theta_d). Gives
 * -d ln(norm) / d ln(theta_d), which is large when the norm comes from far outside the frame. */
static void norm_elasticities(const struct moment_system *system, const struct expansion *expansion,
                              double elasticity[3])
{
    const struct basis *basis = expansion->record.basis;
    size_t count = basis->count, dimension = basis->dimension;
    /* Sums over the cells: of each square, and of its product with the one two below on each axis.
     */
    double *squares = memset(workspace_scratch(&system->work, 0), 0,
                             (dimension + 1) * count * sizeof *squares),
           *products = squares + count, *c = products + dimension * count + 1, sums[4] = {0};
    c[ABSENT] = 0;
    for (size_t cell = 0; cell < system->work.grid->local_cells; cell++) {
        record_orthonormal(&expansion->record, expansion_cell(expansion, cell), c);
        for (size_t i = 0; i < count; i++)
            squares[i] += c[i] * c[i];
        for (size_t d = 0; d < dimension; d++)
            for (size_t i = 0; i < count; i++)
                products[d * count + i] += c[i] * c[basis->lower2[i * dimension + d]];
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t d = 0; d < dimension; d++) {
            double n = basis->alpha[i][d];
            sums[d] += n * squares[i] + sqrt(n * (n - 1)) * products[d * count + i];
        }
        sums[3] += squares[i];
    }
    comm_sum(sums, 4);
    for (int d = 0; d < 3; d++)
        elasticity[d] = sums[d] / sums[3];
}

/* A few fast particles can outweigh the bulk, and then the filter's error swamps it. */
static bool widen(const struct moment_system *system, struct expansion *expansion)
{
    int order = expansion->record.basis->order, dimension = expansion->record.basis->dimension;
    const double *spectrum = spectrum_of(&system->work, expansion);
    double norm = 0, elasticity[3];
    for (int degree = 0; degree <= order; degree++)
        norm += spectrum[degree];
    /* Widening costs resolution, and a high order keeps the filter further from the bulk. */
    double limit = 1.5 * pow(fmax(1, order / 256.0), 3);
    /* The density of a signed f may mix away altogether. */
    const struct species_profile *profile = expansion->profile;
    double bulk = profile->source.is_signed ? pow(profile->peak_density, 2) : spectrum[0];
    if (!(norm > limit * bulk))
        return false;
    norm_elasticities(system, expansion, elasticity);
    struct frame frame = expansion->record.frame;
    double total = elasticity[0] + elasticity[1] + elasticity[2];
    bool any = false;
    for (int d = 0; d < bounded(dimension); d++)
        if (elasticity[d] > 1 || (total > 1 && elasticity[d] >= total / dimension)) {
            frame.theta[d] *= 1.1;
            any = true;
        }
    if (any)
        reframe_to_uniform(&system->work, expansion, &frame);
    return any;
}

/* Walls take the fastest particles, so a plasma may cool until its frame holds it badly. */
static bool narrow(const struct moment_system *system, struct expansion *expansion)
{
    const double factor = 1.05, least_gain = 0.2;
    const struct extrema *extrema = &expansion->extrema;
    struct frame frame = expansion->record.frame;
    double elasticity[3] = {NAN};
    bool any = false;
    for (int d = 0; d < bounded(expansion->record.basis->dimension); d++) {
        double offset =
            fmax(extrema->high.drift[d] - frame.drift[d], frame.drift[d] - extrema->low.drift[d]);
        if (!(frame.theta[d] / factor >
              fmax(expansion->wanted_theta[d], 1.3 * (extrema->high.theta + offset * offset))))
            continue;
        if (isnan(elasticity[0]))
            norm_elasticities(system, expansion, elasticity);
        if (elasticity[d] < -least_gain) {
            frame.theta[d] /= factor;
            any = true;
        }
    }
    if (any)
        reframe_to_uniform(&system->work, expansion, &frame);
    return any;
}

bool frame_review(const struct moment_system *system, struct expansion *expansion, double t,
                  double dt)
{
    if (expansion->record.uniform) {
        double period =
            0.1 / (system->plasma->profile->plasma_frequency * plasma_quickening(system->plasma));
        int due = (int)fmin(20, floor(t / period) - floor((t - dt) / period)), done = 0;
        while (done < due && widen(system, expansion))
            done++;
        bool rarely = floor(t / (20 * period)) > floor((t - dt) / (20 * period));
        return done || (rarely && system->work.grid->bounded && narrow(system, expansion));
    }
    if (system->plasma->scheme->frame != FRAME_AUTO || !too_nonlinear(system, expansion))
        return false;
    struct frame frame = uniform_frame(system, expansion);
    expansion->species->switch_time = t;
    reframe_to_uniform(&system->work, expansion, &frame);
    return true;
}
