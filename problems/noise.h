/* A sum of waves with random phases. It is a function of x, so every grid sees the same one. */
#pragma once
#include <fhme/plugin.h>
#include <math.h>
#include <stdint.h>

struct noise {
    double amplitude; /* the root of the sum of the waves' squared amplitudes */
    int modes;        /* the highest mode number along each axis */
    uint64_t seed;
};

/* The finaliser of SplitMix64. */
static inline uint64_t noise_mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* A mode's phase depends on the seed and on that mode alone. */
static inline double noise_at(const struct noise *noise, int dimension, const double *length,
                              const double *x)
{
    int side = 2 * noise->modes + 1, all = (int)pow(side, dimension), count = all / 2;
    double sum = 0;
    /* Those past the middle are the half that do not mirror each other. */
    for (int index = count + 1; index < all; index++) {
        uint64_t bits = noise_mix(noise->seed + 0x9E3779B97F4A7C15U);
        double turns = 0;
        for (int d = dimension - 1, rest = index; d >= 0; d--, rest /= side) {
            int mode = rest % side - noise->modes;
            bits = noise_mix(bits + (uint64_t)mode);
            turns += mode * x[d] / length[d];
        }
        sum += cos(2 * FHME_PI * (turns + (double)(bits >> 11) * 0x1p-53));
    }
    return count ? noise->amplitude * sum / sqrt(count) : 0;
}
