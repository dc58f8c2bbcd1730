/* The kernels of each instruction level. */
#pragma once

#include "dense/kernels.h"
#include "sparse/kernels.h"

typedef struct {
    SparseKernels sparse;
} Kernels;

extern const Kernels baseline_kernels, avx2_kernels, avx512_kernels;
extern const DenseKernels baseline_double_kernels, avx2_double_kernels, avx512_double_kernels;
extern const DenseKernels baseline_single_kernels, avx2_single_kernels, avx512_single_kernels;
