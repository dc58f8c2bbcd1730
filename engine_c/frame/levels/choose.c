#include "frame/kernels.h"

extern const FrameKernels baseline_frame_kernels, avx2_frame_kernels, avx512_frame_kernels;

const FrameKernels *frame_kernels(const Worker *worker) {
    static const FrameKernels *const by_level[SQ_LEVEL_COUNT] = {&baseline_frame_kernels, &avx2_frame_kernels,
                                                                 &avx512_frame_kernels};
    return by_level[worker->engine->options.level];
}
