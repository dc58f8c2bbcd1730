#include "levels/avx2.h"
#define LEVEL_KERNELS avx2_kernels
#include "levels/kernels.h"
