/* The field of the present charge, by Poisson's equation. */
#include "field/field.h"

static void solve(struct field *field)
{
    for (int d = 0; d < field->model->grid.dimension; d++)
        poisson_field(field->poisson, field->source, d, NULL, field->electric[d]);
}

/* That of any Boltzmann electrons. */
static double energy(const struct field *field, const double norms[FIELD_VECTORS])
{
    const struct grid *grid = &field->model->grid;
    (void)norms;
    if (field->poisson->screening == 0 || !field->model->self_consistent)
        return 0;
    return field->poisson->screening * (grid->cell_volume * (double)grid->total_cells) *
           poisson_mean_square_potential(field->poisson, field->source);
}

static void columns(const struct model *model, struct field_column columns[FIELD_VECTORS])
{
    int dimension = model->grid.dimension;
    columns[FIELD_E] = (struct field_column){'e', {true, dimension > 1, dimension > 2}};
    columns[FIELD_B] = (struct field_column){model_is_magnetised(model) ? 'b' : 0};
}

const struct field_methods electrostatic_methods = {
    .solve = solve, .energy = energy, .columns = columns, .plasma_step = 0.2};
