#include "platform/levels/avx512.h"
#define REAL double
#define REAL_BITS int64_t
#define DENSE_KERNELS avx512_double_kernels
#include "dense/levels/compile.h"
