/* A change of frame for a whole expansion. It keeps every moment up to order M. */
#pragma once
#include "operators/expansion.h"
#include "operators/workspace.h"

/* From the local frame or a uniform one. */
void reframe_to_uniform(const struct workspace *work, struct expansion *expansion,
                        const struct frame *frame);
