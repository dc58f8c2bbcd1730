/* Turns waiting gates into the sweeps of one pass over the vector. */
#pragma once

#include "dense/gates.h"

typedef struct {
    uint64_t inner; /* the bits of the index that vary within a block */
    unsigned block_bits;
    size_t block_count;
    LIST(Op) ops;
    Arena arena; /* the diagonals' tables and terms */
} DensePass;

/* Takes at least one gate. The first three fields are set by the caller. */
bool pass_compile(Worker *worker, DensePass *pass, Gates *gates);
