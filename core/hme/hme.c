/* The moment solver's life cycle. */
#include "hme/hme.h"

#include "comm/comm.h"
#include "initial/project.h"
#include "moments/hermite.h"

static int highest_order(const struct model *model)
{
    int order = 0;
    for (int s = 0; s < model->species_count; s++)
        order = model->species[s].order > order ? model->species[s].order : order;
    return order;
}

static int spare_copies(const fhme_plugin *flux)
{
    return flux->integrator == FHME_RK4 ? 3 : 1;
}

/* Sizes the work arrays for the widest species, and returns the doubles that they take. */
static double plan(struct hme *hme, const struct model *model, int threads, size_t *width)
{
    int lanes = hme->kernels ? hme->kernels->lanes : MAX_LANES;
    double shared = 0;
    *width = record_width(model->grid.dimension, highest_order(model), !hme->flux->faces, lanes);
    hme->scratch_size = kernel_scratch_doubles(*width, lanes);
    if (hme->flux->symbol)
        shared = spectral_plan(&hme->spectral, &model->grid, *width, lanes, &hme->slopes_size);
    if (hme->flux->stencil)
        hme->slopes_size = *width * lanes * (model->grid.dimension + 1);
    return shared + (double)threads * (double)(hme->scratch_size + hme->slopes_size);
}

static struct solver_cost cost(const struct model *model, const struct scheme *scheme,
                               const struct profile *profile)
{
    const struct grid *grid = &model->grid;
    struct hme hme = {.flux = scheme->flux->call, .kernels = kernels_select(scheme->simd)};
    size_t widest;
    struct solver_cost cost = {.bytes = 8 * plan(&hme, model, scheme->threads, &widest),
                               .first_step = INFINITY};
    double cells = (double)grid->local_cells;
    double ghosts = comm_size() > 1 ? 2.0 * hme.flux->halo * (double)grid->plane_cells : 0;
    for (int s = 0; s < model->species_count; s++) {
        int order = model->species[s].order;
        double width = (double)record_width(grid->dimension, order, !hme.flux->faces,
                                            hme.kernels ? hme.kernels->lanes : 1);
        cost.unknowns += basis_count(grid->dimension, order);
        cost.bytes += 8 * width * (cells * (1 + spare_copies(hme.flux)) + ghosts + 16) +
                      4 * cells * (grid->dimension * (2 * hme.flux->halo + 1) + 1);
        if (!profile)
            continue;
        const struct fluid *mean = &profile->species[s].mean;
        double speed[3], thermal = hermite_largest_zero(order + 1) * sqrt(mean->theta);
        for (int d = 0; d < 3; d++)
            speed[d] = fabs(mean->drift[d]) + thermal;
        cost.first_step =
            fmin(cost.first_step, 1 / hme_step_rate(hme.flux, grid, scheme->cfl, speed, thermal));
    }
    return cost;
}

static void create_moments(struct hme *hme, struct moments *moments, struct species *species)
{
    struct arena *arena = hme->plasma->arena;
    const struct grid *grid = hme->plasma->grid;
    int order = species->is->order;
    moments->species = species;
    moments->record = record_make(basis_new(arena, grid->dimension, order), !hme->flux->faces,
                                  hme->kernels->lanes);
    moments->largest_zero = hermite_largest_zero(order + 1);
    size_t width = moments->record.width, size = grid->local_cells * width;
    moments->state = NEW(arena, double, size);
    /* Staggered, so that a cell's copies do not compete for the same cache sets. */
    for (size_t i = 0; i < (size_t)spare_copies(hme->flux); i++)
        moments->spare[i] = NEW(arena, double, size + 512) + 104 * (i + 1);
    if (!hme->flux->symbol)
        moments->halo = halo_new(arena, grid, hme->flux->halo, width);
    moments->sigma_by_degree = NEW(arena, double, order + 1);
    moments->sigma = NEW(arena, double, width);
}

static bool start_plugins(struct plasma *plasma, struct error *error)
{
    for (int s = -1; s < plasma->species_count; s++) {
        struct species *species = &plasma->species[s < 0 ? 0 : s];
        struct instance *instance = instance_copy(
            s < 0 ? plasma->scheme->flux : plasma->scheme->filter, plasma->scheme->flux->scope);
        *(s < 0 ? &plasma->flux : &species->filter) = instance;
        instance->host.dimension = plasma->grid->dimension;
        instance->host.order = species->is->order;
        instance->host.wavenumber = plasma->profile->wavenumber;
        instance->host.thermal_speed = sqrt(species->profile->mean.theta);
        if (!instance_start(instance, error))
            return false;
    }
    return true;
}

static void *create(struct plasma *plasma, struct error *error)
{
    const struct model *model = plasma->model;
    struct hme *hme = NEW(plasma->arena, struct hme, 1);
    hme->plasma = plasma;
    hme->flux = plasma->scheme->flux->call;
    hme->kernels = kernels_select(plasma->scheme->simd);
    if (!comm_agree(start_plugins(plasma, error), error))
        return NULL;
    plasma_allocate(plasma, hme->flux->poisson);
    size_t width, degrees = highest_order(model) + 1;
    plan(hme, model, plasma->threads, &width);
    hme->scratch = NEW(plasma->arena, double, plasma->threads * hme->scratch_size);
    hme->slopes = NEW(plasma->arena, double, plasma->threads * hme->slopes_size);
    hme->surveys = NEW(plasma->arena, struct survey, plasma->threads);
    hme->spectrum = NEW(plasma->arena, double, degrees);
    hme->partial_spectra = NEW(plasma->arena, double, SPECTRUM_PARTS *degrees);
    hme->coefficients = NEW(plasma->arena, double, width);
    if (hme->flux->symbol)
        spectral_allocate(hme, width);
    for (int s = 0; s < plasma->species_count; s++)
        create_moments(hme, &hme->moments[s], &plasma->species[s]);
    return hme;
}

static bool resume(void *solver, double t, struct error *error)
{
    struct hme *hme = solver;
    for (int s = 0; s < hme->plasma->species_count; s++) {
        settle(hme, &hme->moments[s], 0);
        if (!settle_check(hme, &hme->moments[s], t, error))
            return false;
    }
    return plasma_update_field(hme->plasma, t, error);
}

static bool initialise(void *solver, struct error *error)
{
    struct hme *hme = solver;
    struct plasma *plasma = hme->plasma;
    if (!plasma_sample(plasma, error) || !plasma_update_field(plasma, 0, error))
        return false;
    for (struct moments *m = hme->moments; m < hme->moments + plasma->species_count; m++) {
        const struct record *record = &m->record;
        frame_choose_first(hme, m);
        for (size_t cell = 0; cell < plasma->grid->local_cells; cell++)
            record_set_frame(record, m->state + cell * record->width,
                             record->uniform ? &record->frame : &m->species->fluid[cell]);
        project_cells(&m->species->profile->source, plasma->grid, record, m->state,
                      m->species->is->maxwellians ? plasma->threads : plasma->scheme->threads);
        for (size_t cell = 0; cell < plasma->grid->local_cells; cell++)
            record_open(record, m->state + cell * record->width);
    }
    return resume(hme, 0, error);
}

static void archive(void *solver, int species, struct archive *archive)
{
    struct moments *moments = &((struct hme *)solver)->moments[species];
    struct record *record = &moments->record;
    size_t dimension = record->basis->dimension;
    double uniform = record->uniform;
    archive->numbers(archive, "uniform", &uniform, 1);
    record->uniform = uniform != 0;
    archive->numbers(archive, "uniform_drift", record->frame.drift, dimension);
    archive->numbers(archive, "uniform_theta", &record->frame.theta, 1);
    archive->numbers(archive, "switch_time", &moments->species->switch_time, 1);
    archive->numbers(archive, "unit", &record->unit, 1);
    archive->cells(archive, "coefficients", moments->state, record->basis->count, record->width);
    archive->cells(archive, "frame", moments->state + record->drift, dimension + 1, record->width);
    if (record->conservative && !record->uniform)
        archive->cells(archive, "conserved", moments->state + record->momentum, dimension + 1,
                       record->width);
}

const struct solver_methods hme_methods = {
    .cost = cost,
    .create = create,
    .initialise = initialise,
    .archive = archive,
    .resume = resume,
    .stable_step = hme_stable_step,
    .advance = hme_advance,
    .spectrum = hme_spectrum,
    .audit = hme_audit,
    .heat_flux = hme_heat_flux,
    .velocity_axis = hme_velocity_axis,
    .marginal = hme_marginal,
    .coefficients = hme_coefficients,
};
