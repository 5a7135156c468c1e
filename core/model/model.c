#include "model/model.h"

void model_external_field(const struct model *model, const double x[3], double t, double field[3])
{
    field[0] = field[1] = field[2] = 0;
    if (model->setup.driven)
        model->problem->call->external_field(model->problem->self, x, t, field);
    for (int d = 0; d < 3; d++)
        if (model->external[d])
            field[d] += formula_evaluate(model->external[d], x, NULL, t);
}

double model_background(const struct model *model, const double x[3])
{
    return model->problem->call->background(model->problem->self, x);
}
