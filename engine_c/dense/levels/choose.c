#include "dense/kernels.h"

extern const DenseKernels baseline_double_kernels, avx2_double_kernels, avx512_double_kernels;
extern const DenseKernels baseline_single_kernels, avx2_single_kernels, avx512_single_kernels;

const DenseKernels *dense_kernels(const Worker *worker) {
    static const DenseKernels *const by_level[SQ_LEVEL_COUNT][2] = {
        {&baseline_double_kernels, &baseline_single_kernels},
        {&avx2_double_kernels, &avx2_single_kernels},
        {&avx512_double_kernels, &avx512_single_kernels},
    };
    return by_level[worker->engine->options.level][worker->engine->options.single_precision];
}
