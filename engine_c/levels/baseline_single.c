#include "levels/baseline.h"
#define REAL float
#define REAL_BITS int32_t
#define DENSE_KERNELS baseline_single_kernels
#include "levels/dense_kernels.h"
