#include "platform/levels/avx512.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS avx512_single_kernels
#include "dense/levels/compile.h"
