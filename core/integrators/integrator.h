/* A time integrator of the moment equations. Each has a file of its own. */
#pragma once
#include "integrators/system.h"

struct integrator {
    int spare_copies; /* of the state */
    bool collides;    /* within `advance` */
    /* 1/dt for streaming alone, unless that is exact. `speed` is the largest on each axis, and
     * `thermal` the part of it that is not drift. */
    double (*streaming_rate)(const struct grid *grid, double cfl, const double speed[3],
                             const double thermal[3]);
    /* Optional: what the force adds to that rate. */
    double (*force_rate)(const struct moment_system *system, const struct expansion *expansion);
    /* One step with the prepared filters. It leaves the primitive variables and the field current.
     */
    bool (*advance)(struct moment_system *system, double t, double dt, struct error *error);
};

/* `advance`, between two half steps of collisions if it leaves those out. */
static inline bool integrator_step(const struct integrator *integrator,
                                   struct moment_system *system, double t, double dt,
                                   struct error *error)
{
    double half = integrator->collides ? 0 : dt / 2;
    return system_collide(system, t, half, error) && integrator->advance(system, t, dt, error) &&
           system_collide(system, t + dt, half, error);
}

extern const struct integrator runge_kutta_integrator, euler_integrator, splitting_integrator;
