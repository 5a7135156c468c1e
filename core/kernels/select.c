#include "kernels/kernels.h"

extern const struct kernels kernels_portable, kernels_avx2, kernels_avx512;

const struct kernels *kernels_select(enum simd_choice choice)
{
#ifdef FHME_X86_KERNELS
    if ((choice == SIMD_AUTO || choice == SIMD_AVX512) && __builtin_cpu_supports("avx512f"))
        return &kernels_avx512;
    if ((choice == SIMD_AUTO || choice == SIMD_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &kernels_avx2;
#endif
    return choice == SIMD_AUTO || choice == SIMD_PORTABLE ? &kernels_portable : NULL;
}
