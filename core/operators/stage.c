#include "operators/stage.h"

#include "operators/spectral.h"
#include "operators/stencil.h"

void stage_run(const struct workspace *work, struct expansion *expansion, struct stage stage,
               bool with_primitives)
{
    stage.record = &expansion->record;
    stage.space_dimension = work->grid->dimension;
    stage.magnetised = model_is_magnetised(work->field->model);
    stage.magnetic = work->field->magnetic;
    stage.fixed_magnetic = work->field->model->fixed_magnetic;
    stage.base = expansion_state(expansion);
    stage.sigma = expansion->sigma;
    if (work->spectral)
        spectral_stage(work, &stage, with_primitives ? expansion : NULL);
    else
        stencil_stage(work, &stage, expansion, with_primitives);
}
