#include "settings/settings.h"

#define KEY(key, kind, member)                                                                     \
    .name = (key), .type = FHME_TYPE_##kind, .offset = offsetof(struct settings, member)

/* clang-format off */
static const fhme_parameter keys[] = {
    {KEY("problem.name", TEXT, problem), "", .help = "the problem plugin"},
    {KEY("filter.name", TEXT, filter), "thl.so", .help = "the filter plugin"},
    {KEY("flux.name", TEXT, flux), "fourier.so", .help = "the flux plugin"},
    {KEY("grid.cells", TEXT, cells), "32", .help = "cells on every axis, or per axis: 64x32"},
    {KEY("moments.order", INTEGER, order), "64", 3, 2048,
     .help = "M; at most 2048 in 1D, 512 in 2D and 128 in 3D"},
    {KEY("moments.species_scale", REAL, species_scale), "1", 1e-3, 1e3,
     .help = "multiplies the order of each species that has one of its own"},
    {KEY("moments.frame", CHOICE, frame), "auto", .choices = "auto|local|uniform",
     .help = "local is the paper's; auto turns uniform when the flow is nonlinear"},
    {KEY("run.solver", CHOICE, solver), "hme", .choices = "hme|dvm",
     .help = "the moment method, or the discrete velocity reference"},
    {KEY("run.t_end", REAL, t_end), "50", 1e-12, 1e12, .help = "the end time"},
    {KEY("run.cfl", REAL, cfl), "auto", 1e-6, 100, .help = "the CFL number; auto is the flux's"},
    {KEY("run.dt_max", REAL, dt_max), "auto", 1e-12, 1e12, .help = "a cap on the step; auto is none"},
    {KEY("run.plasma_step", REAL, plasma_step), "0.2", 1e-6, 1,
     .help = "a cap on the step, times the plasma frequency"},
    {KEY("run.wall_limit", REAL, wall_limit), "0", 0, 1e9,
     .help = "seconds after which to checkpoint and stop; 0 is never"},
    {KEY("run.verify", SWITCH, verify), "off", .help = "also run 1.5 times finer, and compare"},
    {KEY("run.tolerance", REAL, tolerance), "0", 0, 0.5,
     .help = "refine until the field has this relative accuracy; 0 is never"},
    {KEY("run.threads", INTEGER, threads), "auto", 1, 1024,
     .help = "the most threads to use; auto is OpenMP's default"},
    {KEY("run.simd", CHOICE, simd), "auto", .choices = "auto|portable|avx2|avx512",
     .help = "the kernels; auto is the widest that the processor runs"},
    {KEY("field.self_consistent", SWITCH, self_consistent), "on", .help = "off gives free streaming"},
    {KEY("field.external_x", TEXT, external[0]), "", .help = "an external field, a formula in x, y, z and t"},
    {KEY("field.external_y", TEXT, external[1]), "", .help = "its y component"},
    {KEY("field.external_z", TEXT, external[2]), "", .help = "its z component"},
    {KEY("dvm.points", INTEGER, dvm_points), "auto", 8, 1048576,
     .help = "velocities per axis; auto is 1024 in 1D and 64 in 2D"},
    {KEY("dvm.v_max", REAL, dvm_v_max), "auto", 1e-9, 1e9,
     .help = "the half-width of the velocity grid, about the mean drift"},
    {KEY("dvm.dt", REAL, dvm_dt), "auto", 1e-12, 1e12,
     .help = "the step; auto is 0.025 over the plasma frequency"},
    {KEY("output.dir", TEXT, dir), "", .help = "the run's folder; empty is the next free output/PROBLEM-NNN"},
    {KEY("output.history_every", REAL, history_every), "0.05", 0, 1e12,
     .help = "time between history rows; 0 is every step"},
    {KEY("output.modes", TEXT, modes), "",
     .help = "Fourier modes of E to record, by number: '1 2' in 1D, '1x1 2x-1' in 2D"},
    {KEY("output.snapshots", SWITCH, snapshots), "on", .help = "write snapshots"},
    {KEY("output.snapshot_every", REAL, snapshot_every), "auto", 0, 1e12,
     .help = "time between snapshots; auto is a quarter of the run, 0 the first and last only"},
    {KEY("output.coefficients", SWITCH, coefficients), "off",
     .help = "put every Hermite coefficient in the snapshots"},
    {KEY("output.velocity_points", INTEGER, velocity_points), "auto", 8, 65536,
     .help = "velocities at which snapshots give f; auto resolves order M"},
    {KEY("output.checkpoints", SWITCH, checkpoints), "on",
     .help = "off checkpoints only on a signal or at the wall limit"},
    {KEY("output.checkpoint_every", REAL, checkpoint_every), "0", 0, 1e12,
     .help = "simulated time between checkpoints; 0 is none"},
    {KEY("output.checkpoint_seconds", REAL, checkpoint_seconds), "900", 0, 1e9,
     .help = "wall time between checkpoints; 0 is none"},
    {KEY("analysis.fit_from", REAL, fit_from), "auto", 0, 1e12, .help = "the start of the rate fit"},
    {KEY("analysis.fit_to", REAL, fit_to), "auto", 0, 1e12, .help = "the end of the rate fit"},
    {KEY("analysis.omega_max", REAL, omega_max), "auto", 1e-9, 1e9,
     .help = "fit and theory ignore waves faster than this; auto ignores none"},
    {0},
};
/* clang-format on */

struct binding settings_binding(struct settings *settings)
{
    return (struct binding){keys, "", settings};
}
