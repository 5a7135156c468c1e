/* Tabulates the filter for the kernels, and serves filters that depend on the state. */
#pragma once
#include "operators/expansion.h"
#include "operators/workspace.h"

/* Before a step: fills the expansion's `sigma`, which the step applies. */
bool filter_prepare(const struct workspace *work, struct expansion *expansion, double t, double dt,
                    struct error *error);

/* For an integrator whose kernels do not apply `sigma` themselves. */
void filter_apply(const struct workspace *work, struct expansion *expansion);

/* After a step: applies a filter that adjusts itself cell by cell, and no other. */
void filter_adjust(const struct workspace *work, struct expansion *expansion, double t, double dt);
