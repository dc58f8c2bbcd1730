/* The entries of the matrices and states that a block's records hold whole. */
#pragma once

#include "plan/block.h"

typedef struct {
    const Amplitude *items; /* with the negligible ones made 0 */
    size_t count, non_zero;
    uint32_t operand;
    bool prepares;
} Entries;

/* Lets the records that use one large matrix share a copy. It starts zeroed, and serves one block and one
 * arena. */
typedef struct KnownEntries {
    Entries *slots;
} KnownEntries;

/* Checks that they are a unitary or a state, and keeps them in the arena. A failure is left in the worker. */
Entries find_entries(Emitter *emitter, KnownEntries *known, const sq_block *block, const sq_record *record);
void known_entries_release(KnownEntries *known);
