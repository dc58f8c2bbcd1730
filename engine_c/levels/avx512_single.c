#include "levels/avx512.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS avx512_single_kernels
#include "levels/dense_kernels.h"
