#include "simulation/simulation.h"

#include "base/machine.h"
#include "base/team.h"
#include "base/text.h"
#include "base/vector.h"
#include "comm/comm.h"
#include "diagnostics/diffusion.h"
#include "dvm/dvm.h"
#include "hme/hme.h"
#include "initial/shape.h"
#include "kernels/kernels.h"
#include "plasma/collisions.h"
#include "plasma/step_limits.h"
#include "simulation/theory.h"

#include <string.h>

/* Times within this share of a step count as equal, so that sums of steps leave no slivers. */
static const double time_tolerance = 1e-6;
/* Samples at different times cannot be interpolated more closely. */
static const double least_tolerance = 1e-10;

static double memory_needed(const struct config *config, struct solver_cost cost)
{
    const double program = 25e6,
                 fields_per_cell = 8 * (14 + 3.0 * config->model.velocity_dimension +
                                        field_methods_of(&config->model)->doubles_per_cell);
    size_t per_species =
        2 * sizeof(struct fluid) +
        (config->model.collisions ? sizeof(struct relaxation) + sizeof(double[4]) : 0);
    double per_cell = fields_per_cell + (double)per_species * config->model.species_count;
    return program + cost.bytes + per_cell * (double)config->model.grid.local_cells;
}

static bool check_machine(const struct config *config, double needed, struct error *error)
{
    if (!kernels_select(config->settings.simd))
        return REFUSE(error, "%s: this processor or build lacks those kernels; set run.simd = auto",
                      entries_origin(&config->entries, "run.simd"));
    if (config->settings.tolerance > 0 && config->settings.tolerance < least_tolerance)
        return REFUSE(
            error,
            "%s: rounding error keeps two runs from being compared to %g; ask for %g or more",
            entries_origin(&config->entries, "run.tolerance"), config->settings.tolerance,
            least_tolerance);
    double available = fmin(machine_free_memory() / comm_ranks_on_node(), machine_process_limit());
    return needed <= available ||
           REFUSE(error, "the run needs %s of memory%s, and %s is available; lower --cells or %s",
                  text_bytes(needed).text, comm_size() > 1 ? " per rank" : "",
                  text_bytes(available).text,
                  config->settings.solver == SOLVER_DVM
                      ? "dvm.points"
                      : "--order, or use more machines through MPI");
}

/* The filter acts from two thirds of the degrees on, and degree n is reached at a phase of root n.
 * A velocity grid, of about 16 thermal speeds, recurs. Either echo is 3 wide. */
static double echo_phase(const struct simulation *simulation, int s)
{
    const struct config *config = simulation->config;
    return (config->settings.solver == SOLVER_DVM
                ? 2 * FHME_PI * simulation->cost.velocity_points / 16
                : 2 * sqrt(2.0 / 3 * config->model.species[s].order)) -
           3;
}

static void describe_species(const struct simulation *simulation, struct wave_setting *setting)
{
    const struct model *model = &simulation->config->model;
    const struct profile *profile = simulation->plasma.profile;
    bool gas = setting->charge_density == 0 && !model->maxwell;
    double total = 0;
    setting->species_count = model->species_count;
    memcpy(setting->magnetic, profile->mean_magnetic, sizeof setting->magnetic);
    for (int s = 0; s < model->species_count; s++) {
        const fhme_species *species = &model->species[s];
        const struct fluid *mean = &profile->species[s].mean;
        setting->species[s] = (struct wave_species){
            fabs(species->charge) / species->mass * vector_length(profile->mean_magnetic),
            sqrt(mean->theta), vector_length(mean->drift), echo_phase(simulation, s)};
        setting->pressure += gas * species->mass * mean->density * mean->theta;
        /* Sound moves with the mass, and a plasma's waves with what responds most to a field. */
        double weight =
            mean->density * (gas ? species->mass : pow(species->charge, 2) / species->mass);
        total += weight;
        for (int d = 0; weight > 0 && d < 3; d++)
            setting->drift[d] += weight / total * (mean->drift[d] - setting->drift[d]);
    }
    setting->noise += 1e-16 * setting->pressure;
}

static void plan_series(struct simulation *simulation)
{
    const struct config *config = simulation->config;
    const struct profile *profile = simulation->plasma.profile;
    struct tracker *tracker = &simulation->tracker;
    simulation->wave_setting = theory_setting(config, profile);
    describe_species(simulation, &simulation->wave_setting);
    tracker->memory = 2 * FHME_PI / profile->plasma_frequency;
    tracker->noise = simulation->wave_setting.noise;
    int polarisations = 0, main_mode[3];
    mode_nearest(profile->wavevector, config->model.grid.length, main_mode);
    /* B comes first, as the first slot's theory is printed when no wave is found. */
    for (int p = POLARISATIONS; p--;) {
        if (!model_has_polarisation(&config->model, p))
            continue;
        polarisations++;
        tracker_fix(tracker, mode_pack(main_mode, p));
        for (int i = 0; i < config->mode_count; i++)
            tracker_fix(tracker, mode_pack(config->modes[i], p));
    }
    simulation->series =
        (struct table){.arena = config->arena,
                       .columns = tracker_columns(tracker, &config->model.grid, polarisations)};
}

struct simulation *simulation_plan(const struct config *config, struct error *error)
{
    struct simulation *simulation = NEW(config->arena, struct simulation, 1);
    const struct solver_methods *methods =
        config->settings.solver == SOLVER_DVM ? &dvm_methods : &hme_methods;
    double needed = memory_needed(config, methods->cost(&config->model, &config->scheme, NULL));
    if (!comm_agree(check_machine(config, needed, error), error))
        return NULL;
    const struct profile *profile = profile_new(&config->model, config->scheme.expansions, error);
    if (!comm_agree(profile != NULL, error) || !profile)
        return NULL;

    struct plasma *plasma = &simulation->plasma;
    simulation->config = config;
    plasma->model = &config->model;
    plasma->scheme = &config->scheme;
    simulation->methods = methods;
    simulation->unverified_from = NAN;
    plasma->arena = arena_child(config->arena);
    plasma->grid = &config->model.grid;
    plasma->profile = profile;
    plasma->species_count = config->model.species_count;
    for (int s = 0; s < plasma->species_count; s++)
        plasma->species[s] = (struct species){
            .is = &config->model.species[s], .profile = &profile->species[s], .switch_time = NAN};
    if (config->model.collisions &&
        !plasma_start_plugin(plasma, config->model.collisions, profile->species, error))
        return NULL;
    simulation->cost = methods->cost(&config->model, &config->scheme, profile);
    simulation->cost.bytes = memory_needed(config, simulation->cost);
    if (simulation->cost.bytes > needed &&
        !comm_agree(check_machine(config, simulation->cost.bytes, error), error))
        return NULL;
    plan_series(simulation);
    simulation->norms = norms_plan(config->arena, plasma);
    shape_check_drive_speed(profile, &config->model,
                            simulation->cost.first_step /
                                (simulation->cost.split ? 1 << DRIVE_HALVINGS : 1),
                            config->settings.t_end);
    plasma->threads = team_size(config->scheme.threads,
                                simulation->cost.unknowns / plasma->species_count *
                                    (double)config->model.grid.local_cells,
                                methods == &dvm_methods || config->scheme.flux->call->symbol);
    return simulation;
}

static bool is_gas(const struct simulation *simulation)
{
    return simulation->wave_setting.pressure > 0;
}

bool simulation_allocate(struct simulation *simulation, struct error *error)
{
    simulation->solver = simulation->methods->create(&simulation->plasma, error);
    if (!simulation->solver)
        return false;
    const struct plasma *plasma = &simulation->plasma;
    simulation->interpolant = interpolant_new(plasma, simulation->methods, simulation->solver);
    simulation->amplitudes = amplitudes_new(plasma->arena, plasma->field,
                                            plasma->profile->mean_magnetic, is_gas(simulation));
    norms_allocate(&simulation->norms);
    return true;
}

bool simulation_resume(struct simulation *simulation, struct error *error)
{
    return simulation->methods->resume(simulation->solver, simulation->t, error);
}

/* An external field that is still everywhere what it was at one place at t = 0 drives no wave. */
static bool has_drive(const struct simulation *simulation)
{
    const struct model *model = &simulation->config->model;
    if (!model->driven)
        return false;
    double first[3], differs = 0;
    model_external_field(model, (const double[3]){0}, 0, first);
    for (int d = 0; d < model->velocity_dimension; d++)
        for (size_t cell = 0; differs == 0 && cell < model->grid.local_cells; cell++)
            differs = simulation->plasma.field->external[d][cell] != first[d];
    comm_max(&differs, 1);
    return differs > 0;
}

/* Sound shows in the pressure. The density would also show heat that only diffuses. */
static void select_pressure(const struct simulation *simulation)
{
    const struct plasma *plasma = &simulation->plasma;
    double *pressure = amplitudes_scalar(simulation->amplitudes);
    for (size_t cell = 0; cell < plasma->grid->local_cells; cell++) {
        pressure[cell] = 0;
        for (const struct species *s = plasma->species; s < plasma->species + plasma->species_count;
             s++)
            pressure[cell] += s->is->mass * s->fluid[cell].density * s->fluid[cell].theta;
    }
    amplitudes_transform_scalar(simulation->amplitudes);
}

static void add_sample(void *data, const struct instant *instant)
{
    struct simulation *simulation = data;
    const struct totals *totals = &instant->observation.totals;
    double norm = hypot(totals->e_norm, simulation->config->model.light_speed * totals->b_norm);
    double row[SERIES_SLOTS + SLOT_COLUMNS * (FIXED_MODES_MAX + FREE_SLOTS)] = {
        [SERIES_T] = instant->t,
        [SERIES_NORM] = norm,
        [SERIES_DRIVE] = has_drive(simulation) ? instant->observation.drive_norm : 0};
    amplitudes_select(simulation->amplitudes, instant->field);
    if (is_gas(simulation))
        select_pressure(simulation);
    tracker_sample(&simulation->tracker, simulation->amplitudes, &simulation->series, row);
    memcpy(table_append(&simulation->series), row, simulation->series.columns * sizeof *row);
    simulation->largest_norm = fmax(simulation->largest_norm, norm);
    if (!simulation->steps)
        invariants_start(&simulation->invariants, &simulation->plasma, &instant->observation);
    invariants_update(&simulation->invariants, &simulation->plasma, &instant->observation);
}

static struct instant simulation_present(const struct simulation *simulation, bool with_tails)
{
    return (struct instant){simulation->t,
                            observation_of(&simulation->plasma,
                                           with_tails ? simulation->methods : NULL,
                                           simulation->solver),
                            simulation->plasma.field};
}

/* Times this close to a multiple of `period` count as that multiple. */
static double slack_of(const struct simulation *simulation, double period)
{
    return time_tolerance * fmin(period, 1 / simulation->plasma.profile->plasma_frequency) / 100;
}

void simulation_visit(const struct simulation *simulation, struct visits visits)
{
    double period = visits.period, slack = slack_of(simulation, period);
    bool at_end = visits.end || simulation_passed(simulation, period);
    if (simulation->split && period > 0) {
        long multiple = (long)floor((simulation->t - simulation->dt + slack) / period) + 1;
        for (double t; (t = (double)multiple * period) < simulation->t - slack; multiple++) {
            struct instant instant = {t};
            bool on_cells = visits.for_history && simulation->config->mode_count;
            instant.observation =
                interpolant_visit(simulation->interpolant, t, on_cells, &instant.field);
            visits.visit(visits.data, &instant);
        }
        at_end = visits.end || (double)multiple * period <= simulation->t + slack;
    }
    if (at_end) {
        struct instant present = simulation_present(simulation, visits.for_history);
        visits.visit(visits.data, &present);
    }
}

/* Short enough to interpolate the main mode's fastest wave. */
static double sampling_period(const struct simulation *simulation)
{
    const struct profile *profile = simulation->plasma.profile;
    double fastest = profile->plasma_frequency + profile->gyrofrequency +
                     profile->wavenumber * simulation->wave_setting.fastest_speed;
    return fmin(0.1 / profile->plasma_frequency, 0.3 / fastest);
}

/* A run may be shorter than any wave's period, so the norms start denser. */
static double norms_period(const struct simulation *simulation)
{
    return fmin(sampling_period(simulation), ldexp(1, ilogb(simulation->t / 16)));
}

/* The largest norm in the last half of a plasma period, over the largest so far. */
static double field_strength(const struct simulation *simulation)
{
    const struct table *series = &simulation->series;
    double recent = 0,
           since = simulation->t - FHME_PI / simulation->plasma.profile->plasma_frequency;
    for (size_t row = series_recent_row(series, since); row < series->rows; row++)
        recent = fmax(recent, series_norm(series, row));
    return recent > 0 ? recent / simulation->largest_norm : 0;
}

static void check_resolution(struct simulation *simulation)
{
    double field = field_strength(simulation);
    if (simulation->invariants.drift[INVARIANT_ENERGY] > 0.02)
        warn(simulation->config->warnings,
             "by t = %.3g the energy has drifted by %.2g%%, so the run is not resolved; "
             "--tolerance finds "
             "what to refine",
             simulation->t, 100 * simulation->invariants.drift[INVARIANT_ENERGY]);
    diagnostics_check_field(&simulation->plasma, simulation->t);
    for (int s = 0; s < simulation->plasma.species_count; s++)
        if (simulation->methods->check_resolution(simulation->solver, s, simulation->t, field))
            simulation->unverified_from = fmin(simulation->unverified_from, simulation->t);
}

static void check_diffusion(const struct simulation *simulation, const double k[3], double gamma)
{
    const struct plasma *plasma = &simulation->plasma;
    double speed = 0;
    for (const struct species *s = plasma->species; s < plasma->species + plasma->species_count;
         s++)
        for (int d = 0; d < plasma->grid->dimension; d++)
            speed = fmax(speed, s->extrema.speed[d]);
    if (plasma->flux)
        diffusion_check(plasma->flux, plasma->grid, speed, k, gamma,
                        simulation->config->settings.t_end);
}

/* Against theory, so that the user hears of it before the run and not after. */
static void check_diffusion_early(const struct simulation *simulation)
{
    const struct wave_setting *setting = &simulation->wave_setting;
    const double *k = simulation->plasma.profile->wavevector;
    if (!simulation->plasma.flux ||
        diffusion_rate(simulation->plasma.flux, simulation->plasma.grid, 1, k, 1) == 0)
        return;
    struct roots roots =
        dispersion_roots(setting->medium, k, mode_unpack(simulation->tracker.fixed[0]).polarisation,
                         setting->omega_max);
    check_diffusion(simulation, k, cimag(dispersion_leader(&roots)));
}

bool simulation_start(struct simulation *simulation, struct error *error)
{
    if (!simulation_allocate(simulation, error) ||
        !simulation->methods->initialise(simulation->solver, error))
        return false;
    /* Finds the fastest rate, and refuses bad terms before any file is written. */
    if (simulation->plasma.collisions &&
        !collisions_solve(simulation->plasma.collisions, 0, 0, error))
        return false;
    simulation_visit(simulation,
                     (struct visits){.end = true, .visit = add_sample, .data = simulation});
    norms_sample(&simulation->norms, 0);
    check_resolution(simulation);
    check_diffusion_early(simulation);
    return true;
}

struct step simulation_next_step(const struct simulation *simulation)
{
    bool split;
    double dt = simulation->methods->choose_step(simulation->solver, simulation->t, &split);
    double remaining = simulation->config->settings.t_end - simulation->t;
    bool last = remaining <= dt * (1 + time_tolerance);
    return (struct step){last ? remaining : dt, split, last};
}

bool simulation_passed(const struct simulation *simulation, double period)
{
    if (!simulation->steps)
        return false;
    double slack = slack_of(simulation, period);
    return period == 0 || floor((simulation->t + slack) / period) >
                              floor((simulation->t - simulation->dt + slack) / period);
}

bool simulation_advance(struct simulation *simulation, struct step step, struct error *error)
{
    /* A state on its way to infinity shrinks the step, and might never get there. */
    if (!step.last && !(step.dt > 1e-4 * simulation->cost.first_step))
        return FAIL(error, STATUS_BREAKDOWN,
                    "breakdown at t = %.6g: the speeds have grown until the step "
                    "is %.2g. %s",
                    simulation->t, step.dt, simulation->methods->remedy(simulation->solver));
    if (step_exceeds_collision_time(&simulation->plasma, step.dt))
        warn(simulation->config->warnings,
             "collisions are faster than the step, so the run follows Euler's equations, and the "
             "step sets its viscosity and heat flux. To resolve those, set run.dt_max below %.2g",
             1 / simulation->plasma.collisions->fastest_rate);
    if (step.split)
        interpolant_extend(simulation->interpolant, simulation->t);
    if (!simulation->methods->advance(simulation->solver, simulation->t, step.dt, error))
        return false;
    simulation->t = step.last ? simulation->config->settings.t_end : simulation->t + step.dt;
    simulation->dt = step.dt;
    simulation->steps++;
    simulation->split = step.split;
    if (step.split)
        interpolant_extend(simulation->interpolant, simulation->t);
    double time_scale = 1 / simulation->plasma.profile->plasma_frequency;
    /* Only the field is known within a split step. */
    double period = step.split && is_gas(simulation) ? 0 : sampling_period(simulation);
    simulation_visit(simulation, (struct visits){period, step.last, false, add_sample, simulation});
    if (step.last || simulation_passed(simulation, norms_period(simulation)))
        norms_sample(&simulation->norms, simulation->t);
    if (step.last || simulation_passed(simulation, time_scale))
        check_resolution(simulation);
    return !(simulation->invariants.drift[INVARIANT_ENERGY] > 1) ||
           FAIL(error, STATUS_BREAKDOWN,
                "breakdown at t = %.6g: the energy's error is as large as the energy. %s",
                simulation->t, simulation->methods->remedy(simulation->solver));
}

bool simulation_run(struct simulation *simulation, struct error *error)
{
    if (!simulation_start(simulation, error))
        return false;
    for (struct step step = {0}; !step.last;) {
        step = simulation_next_step(simulation);
        if (!simulation_advance(simulation, step, error))
            return false;
    }
    return true;
}

void simulation_find_waves(const struct simulation *simulation, struct findings *findings)
{
    const struct config *config = simulation->config;
    struct wave_setting setting = simulation->wave_setting;
    if (config->settings.solver == SOLVER_HME && !simulation->cost.split &&
        config->scheme.flux->call->integrator == FHME_RK4)
        setting.damping_step =
            fmin(simulation->cost.first_step, simulation->t / (double)simulation->steps);
    waves_find(&simulation->series, &setting, config->model.grid.cells, findings);
    const struct reading *lead = &findings->lead;
    double k[3];
    mode_wavevector(lead->mode.number, setting.length, k);
    if (findings->method)
        check_diffusion(simulation, k,
                        isnan(lead->gamma_theory) ? lead->gamma : lead->gamma_theory);
}

double simulation_switch_time(const struct simulation *simulation)
{
    double earliest = NAN;
    for (int s = 0; s < simulation->plasma.species_count; s++)
        earliest = fmin(earliest, simulation->plasma.species[s].switch_time);
    return earliest;
}
