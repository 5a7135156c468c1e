/* The field of the present charge, by Poisson's equation. */
#include "field/field.h"

static void solve(struct field *field)
{
    for (int d = 0; d < field->model->grid.dimension; d++)
        poisson_field(field->poisson, field->source, d, NULL, field->electric[d]);
}

const struct field_methods electrostatic_methods = {.solve = solve};
