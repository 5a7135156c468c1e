#pragma once
#include "moments/fluid.h"

/* Its value at v. `square` receives the squared distance from its drift, in thermal speeds. */
double maxwellian_value(const struct maxwellian *maxwellian, int dimension, const double v[3],
                        double *square);
