#pragma once

#include "plan/entries.h"

/* The widest mixes that the steps may have. */
typedef enum {
    MIXES_ON_ONE,
    MIXES_ON_PAIRS,
    MIXES_OF_ANY_WIDTH,
} Mixes;

/* Classifies a gate's record into steps. */
void lower_gate(const sq_block *block, const sq_record *record, Mixes allowed, KnownEntries *known,
                Emitter *emitter);
