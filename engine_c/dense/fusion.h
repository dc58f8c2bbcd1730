/* Gate fusion for a vector. The gates on each pair of qubits are multiplied, and the product takes their
 * place if the kernels apply it for less. */
#pragma once

#include "dense/dense.h"
#include "steps/emit.h"

/* The steps are such as dense_apply takes. */
void fuse_for_vector(const Dense *state, Steps steps, Emitter *fused);
