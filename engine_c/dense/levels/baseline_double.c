#include "platform/levels/baseline.h"
#define REAL double
#define REAL_BITS int64_t
#define DENSE_KERNELS baseline_double_kernels
#include "dense/levels/compile.h"
