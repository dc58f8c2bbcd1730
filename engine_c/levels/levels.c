#include "levels/levels.h"

static const Kernels *kernels_of(const Worker *worker) {
    static const Kernels *const by_level[SQ_LEVEL_COUNT] = {&baseline_kernels, &avx2_kernels,
                                                            &avx512_kernels};
    return by_level[worker->engine->options.level];
}

const SparseKernels *sparse_kernels(const Worker *worker) {
    return &kernels_of(worker)->sparse;
}
