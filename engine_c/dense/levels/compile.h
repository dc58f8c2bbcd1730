/* Compiles the dense kernels for one instruction level and precision. The including file includes the level's
 * header, and defines REAL, an integer REAL_BITS of the same size, and the name DENSE_KERNELS. */
#include "dense/kernels.h"
#include "platform/level.h"

#ifdef LEVEL_FEATURES
BEGIN_TARGET(LEVEL_FEATURES)
#endif

#include "dense/kernels/vector.h"
#include "dense/kernels/access.h"
#include "dense/kernels/controlled.h"
#include "dense/kernels/diagonal.h"
#include "dense/kernels/matrix.h"
#include "dense/kernels/rotate.h"
#include "dense/kernels/wide.h"

static void run_ops(void *block, unsigned bits, uint64_t outer, const Op *ops, size_t count) {
    size_t packs = (size_t)1 << (bits - LANE_BITS);
    for (const Op *op = ops; op < ops + count; op++) {
        if (!matches(op->outer, outer)) continue;
        switch (op->kind) {
        case OP_ROTATIONS:
            rotate(block, packs, &op->rotations);
            break;
        case OP_FLIP:
            flip(block, packs, op);
            break;
        case OP_PHASE:
            multiply_where(block, packs, op);
            break;
        case OP_MATRIX:
            apply_matrix(block, packs, op);
            break;
        case OP_DIAGONAL:
            apply_diagonal(block, bits, outer, op);
            break;
        }
    }
}

#ifdef LEVEL_FEATURES
END_TARGET
#endif

const DenseKernels DENSE_KERNELS = {
    LANE_BITS,       2 * sizeof(Real), run_ops,     mix_wide,  fill_ones,
    read_amplitudes, write_amplitudes, copy_scaled, summarise, weigh,
};
