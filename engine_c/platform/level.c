#include "platform/level.h"

#include "sparqsim.h"

bool sq_level_supported(sq_level level) {
#if NATIVE_LEVELS
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (level == SQ_LEVEL_AVX2) return avx2;
    if (level == SQ_LEVEL_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#elif defined(SQ_EMULATE_LEVELS)
    if (level == SQ_LEVEL_AVX2 || level == SQ_LEVEL_AVX512) return true;
#endif
    return level == SQ_LEVEL_BASELINE;
}
