#include "platform/levels/avx512.h"
#define LEVEL_KERNELS avx512_sparse_kernels
#include "sparse/levels/compile.h"
