#include "levels/avx2.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS avx2_single_kernels
#include "levels/dense_kernels.h"
