/* The kernels of each instruction level. */
#pragma once

#include "sparse/kernels.h"

typedef struct {
    SparseKernels sparse;
} Kernels;

extern const Kernels baseline_kernels, avx2_kernels, avx512_kernels;
