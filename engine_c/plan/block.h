/* Reading a block of records: checking it, and finding which measurements are final. */
#pragma once

#include "plan/emit.h"
#include "platform/bits.h"

static inline sq_kind record_kind(const sq_record *record) {
    return (sq_kind)(record->head & 0xFF);
}

static inline uint32_t record_label(const sq_record *record) {
    return record->head >> 8;
}

/* The record itself and, for a test, both its parts. */
static inline size_t record_span(const sq_record *record) {
    return record_kind(record) == SQ_TEST ? (size_t)1 + record->target + record->operand : 1;
}

static inline Controls record_controls(const sq_block *block, const sq_record *record) {
    const uint32_t *list = block->literals + record->literals;
    return (Controls){list + 1, list[0], NO_LITERAL};
}

void record_matrix(const sq_block *block, const sq_record *record, Amplitude *matrix);

/* The qubits of a record: its targets, then its controls. */
size_t record_width(const sq_block *block, const sq_record *record);
uint32_t record_qubit(const sq_block *block, const sq_record *record, size_t i);

/* Bit sets. A final measurement does not count as a use of its qubit. */
typedef struct {
    uint64_t *final_records;
    uint64_t *used_qubits;
    uint64_t *read_bits;
} Usage;

/* Fails with SQ_INVALID for a malformed block. Either way the usage needs usage_release. */
bool block_examine(Worker *worker, const sq_block *block, uint32_t qubits, Usage *usage);
void usage_release(Usage *usage);
