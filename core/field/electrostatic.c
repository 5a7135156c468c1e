/* The field of the present charge, by Poisson's equation. */
#include "field/field.h"

static void allocate(struct field *field, struct arena *arena, int stencil)
{
    field->poisson = poisson_new(arena, &field->model->grid, stencil, field->screening);
    field->charge = poisson_charge(field->poisson);
}

static void solve(struct field *field)
{
    poisson_solve(field->poisson, field->electric);
}

const struct field_methods electrostatic_methods = {.allocate = allocate, .solve = solve};
