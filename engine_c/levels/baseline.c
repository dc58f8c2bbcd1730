#include "levels/baseline.h"
#define LEVEL_KERNELS baseline_kernels
#include "levels/kernels.h"
