#include "levels/avx512.h"
#define LEVEL_KERNELS avx512_kernels
#include "levels/kernels.h"
