#include "grid/modes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RADIX = 1 << 16 };

bool mode_is_reversed(const int mode[3])
{
    return (mode[0] ? mode[0] : mode[1] ? mode[1] : mode[2]) < 0;
}

double mode_code(const int mode[3])
{
    double code = 0;
    for (int d = 0; d < 3; d++) {
        if (abs(mode[d]) >= RADIX / 2)
            return NO_MODE;
        code = code * RADIX + mode[d];
    }
    return fabs(code);
}

void mode_decode(double code, int mode[3])
{
    for (int d = 3; d--;) {
        double rest = round(code / RADIX);
        mode[d] = (int)(code - rest * RADIX);
        code = rest;
    }
}

double mode_wavevector(double code, const double length[3], double k[3])
{
    int mode[3];
    mode_decode(code, mode);
    for (int d = 0; d < 3; d++)
        k[d] = mode[d] ? 2 * M_PI * mode[d] / length[d] : 0;
    return sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]);
}

double mode_nearest(const double k[3], const double length[3])
{
    int mode[3];
    for (int d = 0; d < 3; d++)
        mode[d] = (int)fmax(-RADIX, fmin(RADIX, round(k[d] * length[d] / (2 * M_PI))));
    return mode_code(mode);
}

struct short_text mode_text(const int mode[3], int dimension)
{
    struct short_text out = {""};
    for (int d = 0, used = 0; d < dimension; d++)
        used += snprintf(out.text + used, sizeof out.text - used, "%s%d", d ? "x" : "", mode[d]);
    return out;
}
