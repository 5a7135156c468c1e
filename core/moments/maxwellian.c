#include "moments/maxwellian.h"

#include <fhme/plugin.h>
#include <math.h>

double maxwellian_value(const struct maxwellian *maxwellian, int dimension, const double v[3],
                        double *square)
{
    const struct frame *shape = &maxwellian->shape;
    double peak = maxwellian->density;
    *square = 0;
    for (int d = 0; d < dimension; d++) {
        *square += (v[d] - shape->drift[d]) * (v[d] - shape->drift[d]) / shape->theta[d];
        peak /= sqrt(2 * FHME_PI * shape->theta[d]);
    }
    return peak * exp(-*square / 2);
}
