#include "plan/block.h"

#include <string.h>

void record_matrix(const sq_block *block, const sq_record *record, Amplitude *matrix) {
    memcpy(matrix, block->matrices + 8 * (size_t)record->operand, 4 * sizeof *matrix);
}

static size_t target_count(const sq_record *record) {
    sq_kind kind = record_kind(record);
    return kind == SQ_SWAP ? 2 : kind == SQ_GATE || kind == SQ_MEASURE || kind == SQ_RESET;
}

size_t record_width(const sq_block *block, const sq_record *record) {
    return target_count(record) + (record_kind(record) <= SQ_PHASE ? block->literals[record->literals] : 0);
}

uint32_t record_qubit(const sq_block *block, const sq_record *record, size_t i) {
    size_t targets = target_count(record);
    if (i < targets) return i ? record->operand : record->target;
    return literal_index(record_controls(block, record).literals[i - targets]);
}

static bool literals_valid(const sq_block *block, const sq_record *record) {
    if (record->literals >= block->literal_count) return false;
    Controls list = record_controls(block, record);
    if (list.count >= block->literal_count - record->literals) return false;
    for (size_t i = 0; record_kind(record) == SQ_TEST && i < list.count; i++)
        if (literal_index(list.literals[i]) >= block->clbits) return false;
    return true;
}

/* `seen` is a set of qubits, empty before and after. */
static bool qubits_valid(const sq_block *block, const sq_record *record, uint32_t qubits, uint64_t *seen) {
    size_t width = record_width(block, record);
    for (size_t i = 0; i < width; i++) {
        uint32_t qubit = record_qubit(block, record, i);
        if (qubit >= qubits || get_bit(seen, qubit)) return false;
        set_bit(seen, qubit, true);
    }
    for (size_t i = 0; i < width; i++)
        set_bit(seen, record_qubit(block, record, i), false);
    return true;
}

static bool operand_valid(const sq_block *block, const sq_record *record) {
    switch (record_kind(record)) {
    case SQ_GATE:
    case SQ_PHASE:
        if (record->operand >= block->matrix_count) return false;
        const double *parts = block->matrices + 8 * (size_t)record->operand;
        double row = parts[0] * parts[0] + parts[1] * parts[1];
        if (record_kind(record) == SQ_PHASE) return fabs(row - 1) < 1e-6;
        double next_row =
            parts[4] * parts[4] + parts[5] * parts[5] + parts[6] * parts[6] + parts[7] * parts[7];
        return fabs(row + parts[2] * parts[2] + parts[3] * parts[3] - 1) < 1e-6 && fabs(next_row - 1) < 1e-6;
    case SQ_MEASURE:
    case SQ_STORE:
        return record->operand < block->clbits;
    case SQ_SWAP:
    case SQ_RESET:
    case SQ_TEST:
        return true;
    }
    return false;
}

static bool range_valid(const sq_block *block, size_t start, size_t end, uint32_t qubits, uint64_t *seen,
                        size_t depth) {
    if (depth > SQ_MAX_TEST_DEPTH) return false;
    for (size_t at = start; at < end; at += record_span(&block->records[at])) {
        const sq_record *record = &block->records[at];
        if (record_span(record) > end - at || !operand_valid(block, record) ||
            !literals_valid(block, record) || !qubits_valid(block, record, qubits, seen))
            return false;
        if (record_kind(record) != SQ_TEST) continue;
        size_t middle = at + 1 + record->target;
        if (!range_valid(block, at + 1, middle, qubits, seen, depth + 1) ||
            !range_valid(block, middle, middle + record->operand, qubits, seen, depth + 1))
            return false;
    }
    return true;
}

static void find_usage(const sq_block *block, Usage *usage) {
    for (size_t i = 0; i < block->read_count; i++)
        set_bit(usage->read_bits, block->reads[i], true);
    for (size_t at = block->record_count; at--;) {
        const sq_record *record = &block->records[at];
        if (record_kind(record) == SQ_MEASURE) {
            bool needed =
                get_bit(usage->used_qubits, record->target) || get_bit(usage->read_bits, record->operand);
            set_bit(usage->final_records, at, !needed);
        } else if (record_kind(record) == SQ_TEST) {
            Controls list = record_controls(block, record);
            for (size_t i = 0; i < list.count; i++)
                set_bit(usage->read_bits, literal_index(list.literals[i]), true);
        } else {
            for (size_t i = 0, width = record_width(block, record); i < width; i++)
                set_bit(usage->used_qubits, record_qubit(block, record, i), true);
        }
    }
}

bool block_examine(Worker *worker, const sq_block *block, uint32_t qubits, Usage *usage) {
    *usage = (Usage){0};
    if (qubits > SQ_MAX_QUBITS || block->clbits > SQ_MAX_CLBITS || block->record_count > UINT32_MAX / 8)
        return fail(worker, SQ_INVALID);
    usage->final_records = allocate_zeroed(worker, words_for(block->record_count), sizeof(uint64_t));
    usage->used_qubits = allocate_zeroed(worker, words_for(qubits), sizeof(uint64_t));
    usage->read_bits = allocate_zeroed(worker, words_for(block->clbits), sizeof(uint64_t));
    if (failed(worker)) return false;
    for (size_t i = 0; i < block->read_count; i++)
        if (block->reads[i] >= block->clbits) return fail(worker, SQ_INVALID);
    if (!range_valid(block, 0, block->record_count, qubits, usage->used_qubits, 0))
        return fail(worker, SQ_INVALID);
    find_usage(block, usage);
    return true;
}

void usage_release(Usage *usage) {
    memory_release(usage->final_records);
    memory_release(usage->used_qubits);
    memory_release(usage->read_bits);
}
