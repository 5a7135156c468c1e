#include "hme/step_choice.h"

#include "base/vector.h"
#include "model/runge_kutta.h"
#include "moments/hermite.h"
#include "plasma/collisions.h"
#include "plasma/splitting.h"

const struct integrator *flux_integrator(const fhme_plugin *flux)
{
    return flux->integrator == FHME_RK4 ? &runge_kutta_integrator : &euler_integrator;
}

bool scheme_may_split(const struct scheme *scheme)
{
    const fhme_plugin *flux = scheme->flux->call;
    return flux->symbol && scheme->frame != FRAME_LOCAL &&
           (scheme->integrator == INTEGRATOR_SPLIT ||
            (scheme->integrator == INTEGRATOR_AUTO && flux->integrator == FHME_RK4));
}

static double flux_step(const struct model *model, const struct scheme *scheme,
                        const struct profile *profile, double rate)
{
    const struct field_methods *field = field_methods_of(model);
    if (field->grid_frequency)
        rate = fmax(rate, field->grid_frequency(model, profile) /
                              fmin(RK4_USUAL_ANGLE * scheme->cfl / scheme->flux->call->cfl,
                                   RK4_LARGEST_ANGLE));
    return fmin(fmin(1 / rate, scheme->dt_max),
                scheme_plasma_step(scheme, false) / profile->fastest_frequency);
}

/* The work of the two integrators for a unit of time, in Runge-Kutta stages of one coefficient. */
struct work_rates {
    double flux, split;
};

static void add_work(struct work_rates *work, const struct grid *grid, double count, double thermal,
                     double flux_dt, double split_dt)
{
    /* Measured: the transforms and the kick of one stream, and one term of its series. */
    const double overhead = 1.8, term = 0.027 * (1 + grid->dimension);
    double wavenumber = 0;
    for (int d = 0; d < grid->dimension; d++)
        wavenumber = hypot(wavenumber, 0.6 * FHME_PI / grid->dx[d]);
    work->flux += count * 4 / flux_dt;
    for (int i = 0; i < nystrom_splitting.streams; i++) {
        double angle = wavenumber * thermal * fabs(nystrom_splitting.stream[i]) * split_dt;
        work->split += count * (overhead + term * (angle + 7.5 * cbrt(angle) + 3)) / split_dt;
    }
}

/* The flux's own steps are the shorter and so the more accurate, so they win a near tie. */
static bool split_wins(const struct scheme *scheme, struct work_rates work)
{
    return scheme->integrator == INTEGRATOR_SPLIT || 1.5 * work.split < work.flux;
}

static double first_flux_step(const struct model *model, const struct scheme *scheme,
                              const struct profile *profile)
{
    double rate = 0;
    for (int s = 0; s < model->species_count; s++)
        for (int part = 0; part < profile->species[s].part_count; part++) {
            const struct fluid *mean = &profile->species[s].parts[part].mean;
            const double *b = profile->mean_magnetic;
            double turning = vector_length(b) * fabs(model->species[s].charge) /
                             model->species[s].mass * model->species[s].order / RK4_CAUTIOUS_ANGLE;
            double speed[3], thermal[3], zero = hermite_largest_zero(model->species[s].order + 1);
            for (int d = 0; d < 3; d++) {
                thermal[d] = zero * sqrt(mean->theta);
                speed[d] = fabs(mean->drift[d]) + thermal[d];
            }
            rate = fmax(rate, flux_integrator(scheme->flux->call)
                                      ->streaming_rate(&model->grid, scheme->cfl, speed, thermal) +
                                  turning);
        }
    return flux_step(model, scheme, profile, rate);
}

static double first_split_step(const struct scheme *scheme, const struct profile *profile)
{
    return fmin(scheme->dt_max,
                scheme_plasma_step(scheme, true) / splitting_first_frequency(profile));
}

bool starts_split(const struct model *model, const struct scheme *scheme,
                  const struct profile *profile)
{
    /* Near equilibrium the local frame, which is the paper's, lasts. Elsewhere it soon fails. */
    if (!scheme_may_split(scheme) || (scheme->integrator == INTEGRATOR_AUTO &&
                                      scheme->frame == FRAME_AUTO && profile->near_equilibrium))
        return false;
    struct work_rates work = {0};
    double flux_dt = first_flux_step(model, scheme, profile),
           split_dt = first_split_step(scheme, profile);
    for (int s = 0; s < model->species_count; s++)
        for (int part = 0; part < profile->species[s].part_count; part++) {
            int order = model->species[s].order;
            add_work(&work, &model->grid, basis_count(model->velocity_dimension, order),
                     2 * sqrt(order * profile->species[s].parts[part].mean.theta), flux_dt,
                     split_dt);
        }
    return split_wins(scheme, work);
}

double first_step(const struct model *model, const struct scheme *scheme,
                  const struct profile *profile)
{
    return starts_split(model, scheme, profile) ? first_split_step(scheme, profile)
                                                : first_flux_step(model, scheme, profile);
}

static double stable_rate(const struct moment_system *system, const struct integrator *integrator)
{
    double largest = 0;
    for (const struct expansion *e = system->expansions; e < system->end; e++) {
        double thermal[3];
        for (int d = 0; d < 3; d++)
            thermal[d] = e->largest_zero *
                         sqrt(e->record.uniform ? e->record.frame.theta[d] : e->extrema.low.theta);
        double rate = integrator->streaming_rate(system->work.grid, system->plasma->scheme->cfl,
                                                 e->extrema.speed, thermal);
        if (integrator->force_rate)
            rate += integrator->force_rate(system, e);
        largest = fmax(largest, rate);
    }
    return largest;
}

static double split_step(const struct moment_system *system, double t)
{
    const struct plasma *plasma = system->plasma;
    double rate = 0;
    for (const struct expansion *e = system->expansions; e < system->end; e++)
        rate = fmax(rate, splitting_integrator.force_rate(system, e));
    return splitting_step(
        plasma, t, scheme_plasma_step(plasma->scheme, true) / splitting_frequency(plasma, rate));
}

double choose_integrator(const struct moment_system *system, double t,
                         const struct integrator **integrator)
{
    const struct plasma *plasma = system->plasma;
    *integrator = flux_integrator(plasma->flux->call);
    double flux_dt =
        flux_step(plasma->model, plasma->scheme, plasma->profile, stable_rate(system, *integrator));
    if (*integrator == &runge_kutta_integrator) /* Euler's own error is the larger */
        flux_dt = collisions_limit_step(plasma, flux_dt, false);
    bool may_split = scheme_may_split(plasma->scheme);
    for (const struct expansion *e = system->expansions; e < system->end; e++)
        may_split &= e->record.uniform;
    if (!may_split)
        return flux_dt;
    struct work_rates work = {0};
    double split_dt = collisions_limit_step(plasma, split_step(system, t), true);
    for (const struct expansion *e = system->expansions; e < system->end; e++)
        add_work(&work, plasma->grid, (double)e->record.basis->count,
                 e->largest_zero * sqrt(e->record.frame.theta[0]), flux_dt, split_dt);
    if (!split_wins(plasma->scheme, work) ||
        (plasma->scheme->integrator == INTEGRATOR_AUTO && collisions_outrun(plasma, split_dt)))
        /* Only the split step is made to follow a drive. */
        return plasma->model->driven ? fmin(flux_dt, split_dt) : flux_dt;
    *integrator = &splitting_integrator;
    return split_dt;
}
