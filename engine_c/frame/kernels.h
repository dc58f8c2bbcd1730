/* The loop on a tableau's rows, which levels/ compiles for each instruction level. */
#pragma once

#include "platform/engine.h"

enum {
    LINE_WORDS = CACHE_LINE / sizeof(uint64_t),
};

typedef struct {
    /* Adds `left` to `row`. Each has `words` for X, as many for Z, and `sign_words`, all in whole cache
     * lines. Returns whether an odd number of the left's Zs had to pass one of the row's Xs. */
    bool (*multiply)(uint64_t *row, const uint64_t *left, size_t words, size_t sign_words);
} FrameKernels;

const FrameKernels *frame_kernels(const Worker *worker);
