/* The two time integrators, and the length of their step. */
#include "base/team.h"
#include "comm/comm.h"
#include "hme/hme.h"

/* 1/dt. `speed` is the largest on each axis, of which `thermal` is alike in every direction. */
double hme_step_rate(const fhme_plugin *flux, const struct grid *grid, double cfl,
                     const double speed[3], double thermal)
{
    double largest = 0, sum = 0, drifting = 0, diagonal = 0;
    for (int d = 0; d < grid->dimension; d++) {
        largest = fmax(largest, speed[d] / grid->dx[d]);
        sum += speed[d] / grid->dx[d];
        drifting += (speed[d] - thermal) / grid->dx[d];
        diagonal += 1 / (grid->dx[d] * grid->dx[d]);
    }
    if (flux->integrator == FHME_RK4)
        return (drifting + thermal * sqrt(diagonal)) / cfl;
    /* The paper's rule, which alone would be unstable in 3D. */
    return fmax(largest / cfl, grid->dimension == 3 ? sum / 0.9 : 0);
}

double hme_stable_step(void *solver)
{
    const struct hme *hme = solver;
    const struct plasma *plasma = hme->plasma;
    double largest = 0, cfl = plasma->scheme->cfl;
    for (const struct moments *m = hme->moments; m < hme->moments + plasma->species_count; m++) {
        const struct record *record = &m->record;
        const fhme_species *species = m->species->is;
        double theta = record->uniform ? record->frame.theta : m->species->survey.low.theta;
        double rate = hme_step_rate(hme->flux, plasma->grid, cfl, m->species->survey.speed,
                                    m->largest_zero * sqrt(theta));
        /* In the uniform frame the force is a term of this norm, and RK4 holds up to about 2.5. */
        if (record->uniform && hme->flux->integrator == FHME_RK4)
            rate += field_largest(plasma->field) * fabs(species->charge) / species->mass *
                    sqrt(species->order / theta) * hme->flux->cfl / (2.5 * cfl);
        largest = fmax(largest, rate);
    }
    return 1 / largest;
}

static void swap(double **a, double **b)
{
    double *held = *a;
    *a = *b;
    *b = held;
}

static void run_stage(struct hme *hme, struct moments *moments, struct stage stage, bool close)
{
    stage.record = &moments->record;
    stage.base = moments->state;
    stage.sigma = moments->sigma;
    for (int d = 0; d < 3; d++)
        stage.field[d] = hme->plasma->field->total[d];
    if (hme->flux->symbol)
        spectral_stage(hme, &stage, close ? moments : NULL);
    else
        stencil_stage(hme, &stage, moments, close);
}

static bool runge_kutta(struct hme *hme, double t, double dt, struct error *error)
{
    static const struct {
        enum stage_kind kind;
        double step, weight;
        int in, out; /* among the spare copies; -1 is the state */
    } stages[4] = {{STAGE_PLAIN, 0.5, 1.0 / 6, -1, 0},
                   {STAGE_PLAIN, 0.5, 1.0 / 3, 0, 1},
                   {STAGE_FOLD, 1, 1.0 / 3, 1, 2},
                   {STAGE_FINAL, 1.0 / 6, 1.0 / 6, 2, 1}};
    struct plasma *plasma = hme->plasma;
    struct moments *end = hme->moments + plasma->species_count;
    for (int i = 0; i < 4; i++) {
        if (i && !plasma_update_field(plasma, t + stages[i - 1].step * dt, error))
            return false;
        plasma_account(plasma, stages[i].weight * dt);
        for (struct moments *m = hme->moments; m < end; m++) {
            struct stage stage = {.kind = stages[i].kind,
                                  .step = stages[i].step * dt,
                                  .in = i ? m->spare[stages[i].in] : m->state,
                                  .out = m->spare[stages[i].out],
                                  .carry = m->spare[0],
                                  .charge_to_mass = m->species->is->charge / m->species->is->mass};
            run_stage(hme, m, stage, i < 3);
        }
    }
    for (struct moments *m = hme->moments; m < end; m++) {
        swap(&m->state, &m->spare[1]);
        spectral_damp(hme, m, dt);
        filter_adjust(hme, m, t + dt, dt);
        settle(hme, m, 0);
    }
    return plasma_update_field(plasma, t + dt, error);
}

struct face_job {
    struct hme *hme;
    struct face_step step;
    size_t first, count; /* within the halo's order */
};

static void face_share(void *data, struct share share)
{
    enum { TILES_BETWEEN_POLLS = 256 };
    const struct face_job *job = data;
    const struct halo *halo = job->step.halo;
    for (size_t begin = share.begin; begin < share.end; begin += TILES_BETWEEN_POLLS) {
        size_t end =
            share.end - begin < TILES_BETWEEN_POLLS ? share.end : begin + TILES_BETWEEN_POLLS;
        job->hme->kernels->faces(&job->step, halo->order + job->first, job->count, begin, end,
                                 hme_scratch(job->hme, share.thread));
        if (!share.thread)
            comm_progress(halo->mailbox);
    }
}

static void convect_by_faces(struct hme *hme, struct moments *m, double dt)
{
    const struct plasma *plasma = hme->plasma;
    struct face_job job = {.hme = hme, .count = m->halo->interior};
    job.step = (struct face_step){.record = &m->record,
                                  .halo = m->halo,
                                  .in = m->state,
                                  .out = m->spare[0],
                                  .fluid = m->species->fluid,
                                  .sigma = m->sigma,
                                  .dt = dt,
                                  .largest_zero = m->largest_zero,
                                  .faces = hme->flux->faces,
                                  .self = plasma->flux->self};
    halo_start(m->halo, m->state, m->record.width);
    team_run(plasma->threads, tiles_in(job.count, hme->kernels->lanes), face_share, &job);
    halo_finish(m->halo);
    job.first = job.count;
    job.count = plasma->grid->local_cells - job.first;
    team_run(plasma->threads, tiles_in(job.count, hme->kernels->lanes), face_share, &job);
    swap(&m->state, &m->spare[0]);
}

static void convect_by_derivatives(struct hme *hme, struct moments *m, double dt)
{
    run_stage(hme, m,
              (struct stage){.kind = STAGE_FINAL, .step = dt, .in = m->state, .out = m->spare[0]},
              false);
    swap(&m->state, &m->spare[0]);
    spectral_damp(hme, m, dt);
    settle(hme, m, 0);
}

/* The paper's step: convection, then acceleration by the new field. */
static bool split_euler(struct hme *hme, double t, double dt, struct error *error)
{
    struct plasma *plasma = hme->plasma;
    struct moments *end = hme->moments + plasma->species_count;
    for (struct moments *m = hme->moments; m < end; m++) {
        (hme->flux->faces ? convect_by_faces : convect_by_derivatives)(hme, m, dt);
        filter_adjust(hme, m, t + dt, dt);
        if (plasma->model->driven)
            settle(hme, m, 0);
    }
    if (!plasma_update_field(plasma, t + dt, error))
        return false;
    plasma_account(plasma, dt / 2);
    for (struct moments *m = hme->moments; m < end; m++)
        settle(hme, m, dt);
    plasma_account(plasma, dt / 2);
    return true;
}

bool hme_advance(void *solver, double t, double dt, struct error *error)
{
    struct hme *hme = solver;
    struct moments *end = hme->moments + hme->plasma->species_count;
    for (struct moments *m = hme->moments; m < end; m++)
        if (!filter_prepare(hme, m, t, dt, error))
            return false;
    if (!(hme->flux->integrator == FHME_RK4 ? runge_kutta : split_euler)(hme, t, dt, error))
        return false;
    for (struct moments *m = hme->moments; m < end; m++) {
        if (!settle_check(hme, m, t + dt, error))
            return false;
        frame_review(hme, m, t + dt, dt);
    }
    return true;
}
