/* The loops on small matrices, which levels/ compiles for each instruction level. */
#pragma once

#include "platform/amplitude.h"
#include "platform/engine.h"

typedef struct {
    Amplitude *entries;
    size_t rows, columns;
    size_t stride; /* from one row to the next */
} Matrix;

typedef struct {
    void (*multiply)(Matrix product, Matrix left, Matrix right);
    /* Takes from a row its part along a unit row, and gives their overlap. Returns the weight that is left.
     */
    double (*deflate)(Amplitude *row, const Amplitude *unit_row, size_t length, Amplitude *overlap);
} ChainKernels;

const ChainKernels *chain_kernels(const Worker *worker);
