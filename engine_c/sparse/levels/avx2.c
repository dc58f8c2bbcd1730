#include "platform/levels/avx2.h"
#define LEVEL_KERNELS avx2_sparse_kernels
#include "sparse/levels/compile.h"
