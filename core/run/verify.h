/* --verify: a companion run that is finer in everything, and how long the two agree. */
#pragma once
#include "run/run.h"

/* Refuses a companion that is out of range or too large, before any time is spent. */
struct run *verify_plan(const struct run *run, struct error *error);

/* Once `run` has reached its end. Continues an earlier companion if one fits. */
bool verify(struct run *run, struct run *companion, struct error *error);
