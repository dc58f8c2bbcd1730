#include "platform/levels/baseline.h"
#define LEVEL_KERNELS baseline_sparse_kernels
#include "sparse/levels/compile.h"
