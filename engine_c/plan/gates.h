#pragma once

#include "plan/block.h"

/* Classifies a gate's record into steps. */
/* The widest mixes that the steps may have. */
typedef enum {
    MIXES_ON_ONE,
    MIXES_ON_PAIRS,
    MIXES_OF_ANY_WIDTH,
} Mixes;

void lower_gate(const sq_block *block, const sq_record *record, Mixes allowed, Emitter *emitter);
