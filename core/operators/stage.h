/* The right-hand side of the moment equations, for either kind of flux that differentiates. */
#pragma once
#include "operators/expansion.h"
#include "operators/workspace.h"

/* The caller sets the stage's kind, step, copies and force; the expansion supplies the rest. */
void stage_run(const struct workspace *work, struct expansion *expansion, struct stage stage,
               bool with_primitives);
