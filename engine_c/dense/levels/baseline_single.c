#include "platform/levels/baseline.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS baseline_single_kernels
#include "dense/levels/compile.h"
