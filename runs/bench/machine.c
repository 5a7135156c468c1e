/* The two roofs of the roofline on OMP_NUM_THREADS threads, as JSON: the peak of fused
 * multiply-adds, and the bandwidth of an update a = a + s b on arrays far larger than any cache. */
#include <fhme/plugin.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHAINS = 12, REPEATS = 20000000, TRIALS = 5 };

/* Independent chains of the processor's widest vector, which all stay in registers. */
#define DEFINE_PEAK(name, lanes, attributes)                                                       \
    attributes static double name(double seed)                                                     \
    {                                                                                              \
        double __attribute__((vector_size(8 * (lanes)))) sum[CHAINS] = {0}, total = {0};           \
        for (int i = 0; i < CHAINS; i++)                                                           \
            sum[i] += seed * i;                                                                    \
        for (int repeat = 0; repeat < REPEATS; repeat++)                                           \
            for (int i = 0; i < CHAINS; i++)                                                       \
                sum[i] = sum[i] * seed + seed;                                                     \
        for (int i = 0; i < CHAINS; i++)                                                           \
            total += sum[i];                                                                       \
        return isfinite(total[0] + total[(lanes)-1]) ? 2.0 * (lanes)*CHAINS * REPEATS : 0;         \
    }

DEFINE_PEAK(flops_portable, 2, __attribute__((noinline)))
#ifdef __x86_64__
DEFINE_PEAK(flops_avx2, 4, __attribute__((target("avx2,fma"))))
DEFINE_PEAK(flops_avx512, 8, __attribute__((target("avx512f"))))
#endif

static double count_flops(double seed)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        return flops_avx512(seed);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return flops_avx2(seed);
#endif
    return flops_portable(seed);
}

FHME_SIMD static void update(double *restrict a, const double *restrict b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        a[i] += 0.5 * b[i];
}

int main(void)
{
    const size_t count = (size_t)1 << 26, block = 1 << 16;
    double *a = malloc(2 * count * sizeof *a), flops = 0, bytes = 0;
    if (!a)
        return 1;
#pragma omp parallel for
    for (size_t i = 0; i < count; i++)
        a[i] = a[count + i] = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        double start = omp_get_wtime(), done = 0;
#pragma omp parallel reduction(+ : done)
        done += count_flops(0.5 / a[trial]);
        double middle = omp_get_wtime();
#pragma omp parallel for
        for (size_t i = 0; i < count; i += block)
            update(a + i, a + count + i, block);
        flops = fmax(flops, done / (middle - start));
        bytes = fmax(bytes, 24.0 * (double)count / (omp_get_wtime() - middle));
    }
    printf("{\"flops\": %.4g, \"bytes\": %.4g}\n", flops, bytes);
    free(a);
    return 0;
}
