#define VECTOR_BYTES 32
#define LEVEL_KERNELS avx2_kernels
#define LEVEL_FEATURES "avx2,fma,bmi,bmi2"
#include "levels/kernels.h"
