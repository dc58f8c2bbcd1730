#include "chain/kernels.h"

extern const ChainKernels baseline_chain_kernels, avx2_chain_kernels, avx512_chain_kernels;

const ChainKernels *chain_kernels(const Worker *worker) {
    static const ChainKernels *const by_level[SQ_LEVEL_COUNT] = {&baseline_chain_kernels, &avx2_chain_kernels,
                                                                 &avx512_chain_kernels};
    return by_level[worker->engine->options.level];
}
