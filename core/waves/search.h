/* The waves of one Fourier mode: the exponentials that three overlapping windows agree on, each
 * from the earliest windows that give it cleanly. docs/waves.md explains the rules. */
#pragma once
#include "waves/wave.h"

void search_trace(const struct trace *trace, const struct wave_setting *setting,
                  struct mode_waves *found);
