/* Exact streaming and exact acceleration in turn, for uniform frames. Only accuracy limits the
 * step. The filter acts once in each. */
#include "plasma/splitting.h"
#include "integrators/integrator.h"
#include "operators/filter.h"
#include "operators/primitives.h"
#include "operators/spectral.h"
#include "operators/streaming.h"
#include "plasma/collisions.h"

/* A kick's series cancels badly once it shifts by many thermal speeds over sqrt(M). */
static double force_rate(const struct moment_system *system, const struct expansion *expansion)
{
    return field_largest(system->plasma->field) * fabs(expansion_charge_to_mass(expansion)) *
           sqrt(expansion->record.basis->order / record_least_theta(&expansion->record)) / 20;
}

static void kick(struct moment_system *system, double dt)
{
    system_add_external_work(system, dt / 2);
    for (struct expansion *e = system->expansions; e < system->end; e++)
        primitives_accelerate(&system->work, e, system->plasma->field->total, dt);
    system_add_external_work(system, dt / 2);
}

/* Kick number `index`, at time t, with collisions before, within or after it. */
static bool kick_and_collide(struct moment_system *system, int index, double t, double dt,
                             struct error *error)
{
    const struct splitting *splitting = &nystrom_splitting;
    struct collision_slot slot = collisions_slot(system->plasma, index, splitting->streams);
    if (slot.before > 0)
        kick(system, slot.before * splitting->kick[index] * dt);
    if (!system_collide(system, t, slot.share * dt, error))
        return false;
    if (slot.before < 1)
        kick(system, (1 - slot.before) * splitting->kick[index] * dt);
    return true;
}

static bool advance(struct moment_system *system, double t, double dt, struct error *error)
{
    const struct splitting *splitting = &nystrom_splitting;
    const struct workspace *work = &system->work;
    double streamed = 0;
    for (int i = 0; i < splitting->streams; i++) {
        if (!kick_and_collide(system, i, t + streamed * dt, dt, error))
            return false;
        for (struct expansion *e = system->expansions; e < system->end; e++) {
            streaming_apply(work, e, splitting->stream[i] * dt);
            if (system->plasma->model->driven)
                primitives_update(work, e);
        }
        streamed += splitting->stream[i];
        if (!system_update_field(system, t + streamed * dt, error))
            return false;
    }
    if (!kick_and_collide(system, splitting->streams, t + dt, dt, error))
        return false;
    for (struct expansion *e = system->expansions; e < system->end; e++) {
        filter_apply(work, e);
        spectral_damp(work, e, dt);
        filter_adjust(work, e, t + dt, dt);
        primitives_update(work, e);
    }
    return system_update_field(system, t + dt, error);
}

const struct integrator splitting_integrator = {
    .collides = true, .force_rate = force_rate, .advance = advance};
