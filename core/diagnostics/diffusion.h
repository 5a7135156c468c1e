/* How fast a flux's own dissipation damps a small wave, found by asking the plugin. */
#pragma once
#include "grid/grid.h"
#include "plugins/instance.h"

/* `flux` has started. `speed` is the largest characteristic speed, and `k` the wave's vector. The
 * grid's cells are divided by `refinement`. */
double diffusion_rate(const struct instance *flux, const struct grid *grid, double speed,
                      const double k[3], double refinement);

/* Warns if it is a notable share of `gamma`, and names the cells that would make it 1%. */
void diffusion_check(const struct instance *flux, const struct grid *grid, double speed,
                     const double k[3], double gamma, double duration);
