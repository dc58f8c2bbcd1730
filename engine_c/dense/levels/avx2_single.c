#include "platform/levels/avx2.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS avx2_single_kernels
#include "dense/levels/compile.h"
