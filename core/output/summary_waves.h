/* The lines of the screen's summary that report waves. */
#pragma once
#include "waves/waves.h"

#include <stdio.h>

/* `t` is how far the run got. */
void summary_print_waves(FILE *stream, const struct findings *findings,
                         const struct wave_setting *setting, int dimension, double t);

/* Between walls, where there is no theory and no wavenumber along x: the leading wave, if any. */
void summary_print_wave_alone(FILE *stream, const struct findings *findings);
