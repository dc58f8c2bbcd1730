/* Turns records into steps, one for one or nearly. A test and all that it guards become a single step. */
#pragma once

#include "plan/block.h"
#include "plan/wires.h"

typedef struct {
    const sq_block *block;
    uint32_t qubits;
    Usage usage;
    Wire *wires;
} Source;

/* Lowers the record at `at`, and returns where the next one starts. */
size_t lower_record(const Source *source, size_t at, Emitter *emitter);
