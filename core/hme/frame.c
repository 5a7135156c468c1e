/* When a species leaves the local frame, for which uniform one, and when that must widen. */
#include "base/team.h"
#include "comm/comm.h"
#include "hme/hme.h"
#include "moments/hermite.h"

/* The expansion of a Maxwellian diverges once it is twice as hot as its frame. */
static const double hottest_over_frame = 1.6;

static bool too_nonlinear(const struct hme *hme, const struct moments *moments)
{
    const double threshold = 2;
    const struct survey *survey = &moments->species->survey;
    double order = moments->record.basis->order;
    double heating = order * (survey->high.theta - survey->low.theta);
    double shear = sqrt(order) * survey_drift_range(survey, hme->plasma->grid->dimension);
    if (heating / survey->low.theta + shear / sqrt(survey->low.theta) <= threshold)
        return false; /* the usual case, without a sum over the box */
    double theta = plasma_mean(hme->plasma, moments->species).theta;
    return heating / theta + shear / sqrt(theta) > threshold;
}

/* The mean frame, made hot enough that every cell's expansion converges quickly. */
static struct fluid uniform_frame(const struct hme *hme, const struct moments *moments)
{
    const struct species *species = moments->species;
    const struct survey *survey = &species->survey;
    struct fluid frame = plasma_mean(hme->plasma, species);
    double hottest = fmax(survey->high.theta, species->profile->hottest), offset = 0;
    for (int d = 0; d < hme->plasma->grid->dimension; d++)
        offset = fmax(offset, fmax(survey->high.drift[d] - frame.drift[d],
                                   frame.drift[d] - survey->low.drift[d]));
    frame.theta = fmax(frame.theta, fmax(hottest / hottest_over_frame, offset * offset / 2));
    return frame;
}

void frame_choose_first(struct hme *hme, struct moments *moments)
{
    struct species *species = moments->species;
    struct record *record = &moments->record;
    struct survey survey = survey_empty();
    for (size_t cell = 0; cell < hme->plasma->grid->local_cells; cell++)
        survey_add(&survey, cell, &species->fluid[cell], &species->fluid[cell], 0,
                   hme->plasma->grid->dimension);
    species->survey = survey_merge(&survey, 1);

    int choice = hme->plasma->scheme->frame;
    bool too_hot = species->profile->hottest > hottest_over_frame * species->survey.low.theta;
    record->uniform = choice == FRAME_UNIFORM ||
                      (choice == FRAME_AUTO && (too_hot || too_nonlinear(hme, moments)));
    if (record->uniform)
        record->frame = uniform_frame(hme, moments);
    if (record->uniform && choice == FRAME_AUTO)
        species->switch_time = 0;
    record->unit = hermite_unit(
        record->basis->order, record->uniform ? record->frame.theta : species->profile->mean.theta);
}

struct job {
    struct hme *hme;
    struct moments *moments;
    double unit_ratio;
};

static void move_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct record *record = &job->moments->record;
    const struct basis *basis = record->basis;
    int lanes = job->hme->kernels->lanes;
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = tile_at(NULL, index * lanes, job->hme->plasma->grid->local_cells, lanes);
        for (int lane = 0; lane < tile.count; lane++) {
            double *cell = job->moments->state + tile.cell[lane] * record->width, power = 1;
            for (int degree = 1; degree <= basis->order; degree++) {
                power *= job->unit_ratio;
                for (size_t i = basis->degree_start[degree]; i < basis->degree_start[degree + 1];
                     i++)
                    cell[i] *= power;
            }
            /* Unused from here on. Zero is what a restart finds there. */
            for (size_t i = record->momentum; i < record->width; i++)
                cell[i] = 0;
        }
        job->hme->kernels->reframe(record, job->moments->state, &tile, &record->frame,
                                   hme_scratch(job->hme, share.thread));
    }
}

static void move_to(struct hme *hme, struct moments *moments, struct fluid frame)
{
    struct record *record = &moments->record;
    double unit = hermite_unit(record->basis->order, frame.theta);
    struct job job = {hme, moments, record->unit / unit};
    record->uniform = true;
    record->frame = frame;
    record->unit = unit;
    team_run(hme->plasma->threads, tiles_in(hme->plasma->grid->local_cells, hme->kernels->lanes),
             move_share, &job);
    settle(hme, moments, 0);
}

/* The squared norm of the coefficients weighs f^2 by exp(|v - u|^2 / 2 theta). Returns
 * -d ln(norm) / d ln(theta), which is large when the norm comes from far outside the frame. */
static double norm_elasticity(struct hme *hme, const struct record *record, const double *state)
{
    const struct basis *basis = record->basis;
    double *c = hme->coefficients, sums[2] = {0};
    for (size_t cell = 0; cell < hme->plasma->grid->local_cells; cell++) {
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
static bool outgrown(struct hme *hme, const struct moments *moments)
{
    int order;
    const double *spectrum = hme_spectrum(hme, (int)(moments - hme->moments), &order);
    double norm = 0;
    for (int degree = 0; degree <= order; degree++)
        norm += spectrum[degree];
    /* Widening costs resolution, and a high order keeps the filter further from the bulk. */
    double limit = 1.5 * pow(fmax(1, order / 256.0), 3);
    return norm > limit * spectrum[0] && norm_elasticity(hme, &moments->record, moments->state) > 1;
}

void frame_review(struct hme *hme, struct moments *moments, double t, double dt)
{
    const double widening = 1.1, period = 0.1 / hme->plasma->profile->plasma_frequency;
    struct fluid frame = moments->record.frame;
    if (moments->record.uniform) {
        frame.theta *= widening;
        if (floor(t / period) > floor((t - dt) / period) && outgrown(hme, moments))
            move_to(hme, moments, frame);
    } else if (hme->plasma->scheme->frame == FRAME_AUTO && too_nonlinear(hme, moments)) {
        moments->species->switch_time = t;
        move_to(hme, moments, uniform_frame(hme, moments));
    }
}
