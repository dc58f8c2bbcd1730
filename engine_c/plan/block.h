/* Reading a block of records: checking it, and finding which measurements are final. */
#pragma once

#include <string.h>

#include "steps/emit.h"
#include "platform/bits.h"

static inline sq_kind record_kind(const sq_record *record) {
    return (sq_kind)(record->head & 0xFF);
}

static inline uint32_t record_label(const sq_record *record) {
    return record->head >> 8;
}

/* Whether its first `target` literals are its targets. */
static inline bool record_is_whole(const sq_record *record) {
    return record_kind(record) == SQ_MATRIX || record_kind(record) == SQ_PREPARE;
}

static inline bool record_is_gate(const sq_record *record) {
    return record_kind(record) <= SQ_PHASE || record_is_whole(record) || record_kind(record) == SQ_DAMP;
}

/* The record itself and, for a test, both its parts. */
static inline size_t record_span(const sq_record *record) {
    return record_kind(record) == SQ_TEST ? (size_t)1 + record->target + record->operand : 1;
}

static inline Controls record_controls(const sq_block *block, const sq_record *record) {
    const uint32_t *list = block->literals + record->literals;
    return (Controls){list + 1, list[0], NO_LITERAL};
}

static inline size_t record_entry_count(const sq_record *record) {
    return record_is_whole(record) ? (size_t)1 << (record_kind(record) == SQ_MATRIX ? 2 : 1) * record->target
                                   : 4;
}

/* The block's matrices need not be aligned. */
static inline Amplitude record_entry(const sq_block *block, const sq_record *record, size_t i) {
    const double *parts = block->matrices + 8 * (size_t)record->operand + 2 * i;
    return (Amplitude){parts[0], parts[1]};
}

/* A 2x2 matrix. */
static inline void record_matrix(const sq_block *block, const sq_record *record, Amplitude *matrix) {
    memcpy(matrix, block->matrices + 8 * (size_t)record->operand, 4 * sizeof *matrix);
}

static inline bool record_interferes(const sq_block *block, const sq_record *record) {
    if (record_kind(record) != SQ_GATE) return record_is_whole(record);
    Amplitude matrix[4];
    record_matrix(block, record, matrix);
    return classify_matrix(matrix) == MATRIX_MIXING;
}

/* As near as a norm must be for a block to be valid. */
static inline bool near_one(double value) {
    return fabs(value - 1) < 1e-6;
}

/* Most blocks use a few matrices again and again. This remembers some that have passed a test. */
typedef struct {
    uint32_t successors[64]; /* 1 + a matrix's number, or 0 */
} PassedMatrices;

static inline bool has_passed(const PassedMatrices *passed, const sq_record *record) {
    return passed->successors[record->operand % 64] == record->operand + 1;
}

static inline bool note_verdict(PassedMatrices *passed, const sq_record *record, bool passes) {
    if (passes) passed->successors[record->operand % 64] = record->operand + 1;
    return passes;
}

/* The qubits of a record: its targets, then its controls. */
typedef struct {
    const sq_record *record;
    const uint32_t *literals;
    size_t target_count, count;
} Qubits;

static inline Qubits record_qubits(const sq_block *block, const sq_record *record) {
    sq_kind kind = record_kind(record);
    size_t targets = kind == SQ_SWAP ? 2 : kind == SQ_GATE || kind == SQ_MEASURE || kind == SQ_RESET;
    Controls controls = record_controls(block, record);
    return (Qubits){record, controls.literals, targets,
                    targets + (record_is_gate(record) || kind == SQ_CHANNEL ? controls.count : 0)};
}

static inline uint32_t qubit_at(Qubits qubits, size_t i) {
    if (i >= qubits.target_count) return literal_index(qubits.literals[i - qubits.target_count]);
    return i ? qubits.record->operand : qubits.record->target;
}

typedef struct {
    uint64_t *final_records; /* a set: the measurements and readout errors that can wait for the end */
    bool *used_qubits;       /* by anything but a measurement */
    bool *read_bits;
} Usage;

/* Fails with SQ_INVALID for a malformed block. Either way the usage needs usage_release. */
bool block_examine(Worker *worker, const sq_block *block, uint32_t qubits, Usage *usage);
void usage_release(Usage *usage);
/* Whether a block is fit to be one of a channel's operators. */
bool operator_valid(Worker *worker, const sq_block *block, uint32_t qubits);

static inline Amplitude misread_chances(const sq_block *block, const sq_record *record) {
    const double *entries = block->matrices + 8 * (size_t)record->target;
    return (Amplitude){entries[0], entries[2]};
}
