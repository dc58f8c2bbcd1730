#include "sparse/kernels.h"

extern const SparseKernels baseline_sparse_kernels, avx2_sparse_kernels, avx512_sparse_kernels;

const SparseKernels *sparse_kernels(const Worker *worker) {
    static const SparseKernels *const by_level[SQ_LEVEL_COUNT] = {
        &baseline_sparse_kernels, &avx2_sparse_kernels, &avx512_sparse_kernels};
    return by_level[worker->engine->options.level];
}
