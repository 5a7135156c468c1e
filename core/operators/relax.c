#include "operators/relax.h"

#include "base/team.h"
#include "comm/comm.h"
#include "initial/mixture.h"
#include "operators/primitives.h"
#include "operators/reframe.h"

struct job {
    const struct workspace *work;
    struct expansion *expansion;
    const struct collisions *collisions;
    int species;
    bool takes_gains;
};

/* Raises `theta` until a Maxwellian of that shape converges quickly in the frame. */
static inline void make_room(const struct record *record, const struct frame *shape,
                             double theta[3])
{
    for (int d = 0; d < record->basis->dimension; d++) {
        double offset = shape->drift[d] - record->frame.drift[d];
        double for_heat = shape->theta[d] / HOTTEST_OVER_FRAME, for_drift = offset * offset / 8;
        theta[d] = for_heat > theta[d] ? for_heat : theta[d];
        theta[d] = for_drift > theta[d] ? for_drift : theta[d];
    }
}

static void make_room_for_tilt(const struct record *record, const struct frame *shape,
                               const double cross[3], double theta[3])
{
    struct frame envelope =
        maxwellian_envelope(&(struct maxwellian){1, *shape, {cross[0], cross[1], cross[2]}});
    make_room(record, &envelope, theta);
}

static void widen_for_outcome(const struct job *job)
{
    const struct record *record = &job->expansion->record;
    struct frame frame = record->frame;
    for (size_t cell = 0; cell < job->work->grid->local_cells; cell++) {
        const struct relaxation *r = collisions_at(job->collisions, cell, job->species);
        if (r->contraction < 1) {
            struct frame image = relaxation_image(r, &record->frame);
            make_room(record, &image, frame.theta);
            if (r->tilted)
                make_room_for_tilt(record, &image, r->spread_cross, frame.theta);
        }
        for (int g = 0; job->takes_gains && g < r->gain_count; g++) {
            make_room(record, &r->gains[g].shape, frame.theta);
            if (r->tilted)
                make_room_for_tilt(record, &r->gains[g].shape, r->gains[g].cross, frame.theta);
        }
    }
    comm_max(frame.theta, 3);
    bool any = false;
    for (int d = 0; d < record->basis->dimension; d++)
        if (frame.theta[d] > record->frame.theta[d]) {
            frame.theta[d] *= 1.05; /* so that it is not due again at once */
            any = true;
        }
    if (any)
        reframe_to_uniform(job->work, job->expansion, &frame);
}

/* In its own frame, a species that relaxes to its own Maxwellian only has its coefficients damped.
 */
FHME_SIMD static void thermalise_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct record *record = &job->expansion->record;
    const struct basis *basis = record->basis;
    double *factors = workspace_scratch(job->work, share.thread), kept = NAN, contraction = NAN;
    for (size_t index = share.begin; index < share.end; index++) {
        const struct relaxation *r = collisions_at(job->collisions, index, job->species);
        if (r->kept != kept || r->contraction != contraction) {
            double factor = kept = r->kept;
            contraction = r->contraction;
            factors[0] = 1;
            for (int degree = 1; degree <= basis->order; degree++) {
                factor *= contraction;
                for (size_t i = basis->degree_start[degree]; i < basis->degree_start[degree + 1];
                     i++)
                    factors[i] = factor;
            }
        }
        double *cell = expansion_cell(job->expansion, index);
#pragma omp simd
        for (size_t i = 0; i < basis->count; i++)
            cell[i] *= factors[i];
        record_to_primitive(record, cell);
    }
}

static void relax_share(void *data, struct share share)
{
    const struct job *job = data;
    struct expansion *expansion = job->expansion;
    struct relax relax = {&expansion->record, expansion_state(expansion), job->takes_gains,
                          expansion->fluid == expansion->species->fluid};
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = workspace_tile(job->work, index);
        for (int lane = 0; lane < job->work->kernels->lanes; lane++)
            relax.relaxations[lane] = collisions_at(job->collisions, tile.cell[lane], job->species);
        job->work->kernels->relax(&relax, &tile, workspace_scratch(job->work, share.thread));
        for (int lane = 0; lane < tile.count; lane++)
            record_to_conserved(&expansion->record, expansion_cell(expansion, tile.cell[lane]));
    }
}

void relax_apply(const struct workspace *work, struct expansion *expansion,
                 const struct collisions *collisions, bool takes_gains)
{
    struct job job = {work, expansion, collisions,
                      (int)(expansion->species - collisions->plasma->species), takes_gains};
    if (!expansion->record.uniform && collisions->thermalising) {
        team_run(work->threads, work->grid->local_cells, thermalise_share, &job);
        expansion->spectrum_is_current = false;
        return;
    }
    if (expansion->record.uniform)
        widen_for_outcome(&job);
    team_run(work->threads, workspace_tiles(work), relax_share, &job);
    primitives_update(work, expansion);
}
