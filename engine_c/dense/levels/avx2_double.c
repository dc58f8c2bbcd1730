#include "platform/levels/avx2.h"
#define REAL double
#define REAL_BITS int64_t
#define DENSE_KERNELS avx2_double_kernels
#include "dense/levels/compile.h"
