#include "field/field.h"

#include "base/team.h"
#include "comm/comm.h"
#include "field/maxwell.h"

#include <math.h>
#include <stdint.h>

struct field *field_new(struct arena *arena, const struct model *model, int stencil,
                        double screening, int threads)
{
    struct field *field = NEW(arena, struct field, 1);
    size_t cells = model->grid.local_cells;
    *field = (struct field){.model = model,
                            .methods = model->maxwell ? &maxwell_methods : &electrostatic_methods,
                            .threads = threads,
                            .box = box_transform_new(arena, &model->grid),
                            .charge = NEW(arena, double, cells)};
    field->poisson = poisson_new(arena, field->box, stencil, screening);
    field->source = NEW(arena, double complex, field->box->count);
    for (int d = 0; d < model->velocity_dimension; d++) {
        field->total[d] = field->electric[d] = NEW(arena, double, cells);
        if (model->driven)
            field->external[d] = NEW(arena, double, cells);
        if (model->driven || !model->self_consistent)
            field->total[d] = NEW(arena, double, cells);
    }
    if (model->setup.varying_background)
        field->background = NEW(arena, double, cells);
    for (size_t cell = 0; field->background && cell < cells; cell++) {
        double x[3];
        grid_centre(&model->grid, cell, x);
        field->background[cell] = model_background(model, x);
    }
    if (field->methods->allocate)
        field->methods->allocate(field, arena);
    return field;
}

struct job {
    struct field *field;
    double t;
    size_t failed; /* the first such cell, or SIZE_MAX */
};

static void add_external(void *data, struct share share)
{
    struct job *job = data;
    struct field *field = job->field;
    const struct model *model = field->model;
    for (size_t cell = share.begin; cell < share.end; cell++) {
        double x[3], external[3];
        grid_centre(&model->grid, cell, x);
        model_external_field(model, x, job->t, external);
        for (int d = 0; d < model->velocity_dimension; d++) {
            field->external[d][cell] = external[d];
            field->total[d][cell] =
                external[d] + (model->self_consistent ? field->electric[d][cell] : 0);
            if (!isfinite(external[d]))
                team_keep_least(&job->failed, cell);
        }
    }
}

void field_deposit(struct field *field, const struct fluid *cells, double charge, bool first)
{
    for (size_t cell = 0; cell < field->model->grid.local_cells; cell++)
        field->charge[cell] = (first ? 0 : field->charge[cell]) + charge * cells[cell].density;
}

bool field_update(struct field *field, double t, struct error *error)
{
    const struct grid *grid = &field->model->grid;
    for (size_t cell = 0; field->background && cell < grid->local_cells; cell++)
        field->charge[cell] += field->background[cell];
    box_forward(field->box, field->charge, field->source);
    field->methods->solve(field);
    if (!field->model->driven)
        return true;
    struct job job = {field, t, SIZE_MAX};
    team_run(field->threads, grid->local_cells, add_external, &job);
    if (job.failed != SIZE_MAX) {
        double x[3];
        grid_centre(grid, job.failed, x);
        error_set(error, t > 0 ? STATUS_BREAKDOWN : STATUS_BAD_INPUT,
                  "the external field is not finite at t = %g, %s; correct its formula", t,
                  grid_place(grid->dimension, x).text);
    }
    return comm_agree(job.failed == SIZE_MAX, error);
}

double field_largest(const struct field *field)
{
    double largest = 0;
    for (size_t cell = 0; cell < field->model->grid.local_cells; cell++) {
        double square = 0;
        for (int d = 0; d < field->model->velocity_dimension; d++)
            square += field->total[d][cell] * field->total[d][cell];
        largest = square > largest ? square : largest;
    }
    comm_max(&largest, 1);
    return sqrt(largest);
}

double field_largest_magnetic(const struct field *field)
{
    double largest = 0;
    for (size_t cell = 0; cell < field->model->grid.local_cells; cell++) {
        double square = 0;
        for (int d = 0; d < 3; d++) {
            double b = field->model->fixed_magnetic[d] +
                       (field->magnetic[d] ? field->magnetic[d][cell] : 0);
            square += b * b;
        }
        largest = square > largest ? square : largest;
    }
    comm_max(&largest, 1);
    return sqrt(largest);
}
