/* Turns records into steps, one for one or nearly. */
#pragma once

#include "plan/block.h"
#include "plan/wires.h"

typedef struct {
    const sq_block *block;
    uint32_t qubits;
    Usage usage;
    Wire *wires;
} Source;

/* A test and all that it guards become a single step. Returns where the next record starts. */
size_t lower_record(const Source *source, size_t at, Emitter *emitter);

/* Lowers the records from `at` up to `end`, or past it to finish a test, and returns where it stopped. Long
 * runs of gates that have nothing to gain from fusing and ordering become bundles. */
size_t lower_window(const Source *source, size_t at, size_t end, Emitter *emitter);
