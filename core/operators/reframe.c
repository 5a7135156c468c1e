#include "operators/reframe.h"

#include "base/team.h"
#include "moments/hermite.h"
#include "operators/primitives.h"

struct job {
    const struct workspace *work;
    struct expansion *expansion;
    double unit_ratio;
};

static void change_unit(const struct job *job, double *cell)
{
    const struct record *record = &job->expansion->record;
    const struct basis *basis = record->basis;
    double power = 1;
    for (int degree = 1; degree <= basis->order; degree++) {
        power *= job->unit_ratio;
        for (size_t i = basis->degree_start[degree]; i < basis->degree_start[degree + 1]; i++)
            cell[i] *= power;
    }
    /* Unused from here on. Zero is what a restart finds there. */
    for (size_t i = record->momentum; i < record->width; i++)
        cell[i] = 0;
}

static void move_share(void *data, struct share share)
{
    const struct job *job = data;
    const struct record *record = &job->expansion->record;
    for (size_t index = share.begin; index < share.end; index++) {
        struct tile tile = workspace_tile(job->work, index);
        for (int lane = 0; lane < tile.count; lane++)
            change_unit(job, expansion_cell(job->expansion, tile.cell[lane]));
        job->work->kernels->reframe(record, job->expansion->state, &tile, &record->frame,
                                    workspace_scratch(job->work, share.thread));
    }
}

void reframe_to_uniform(const struct workspace *work, struct expansion *expansion,
                        struct fluid frame)
{
    struct record *record = &expansion->record;
    double unit = hermite_unit(record->basis->order, frame.theta);
    struct job job = {work, expansion, record->unit / unit};
    record->uniform = true;
    record->frame = frame;
    record->unit = unit;
    team_run(work->threads, workspace_tiles(work), move_share, &job);
    primitives_update(work, expansion);
}
