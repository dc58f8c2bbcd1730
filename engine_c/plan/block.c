#include "plan/block.h"

typedef struct {
    const sq_block *block;
    uint32_t qubits;
    uint32_t *last_users; /* for each qubit, 1 + the last record that used it */
    PassedMatrices unitary;
    bool in_operator;
} Checker;

static bool names_bits(const sq_record *record) {
    return record_kind(record) == SQ_TEST || record_kind(record) == SQ_STORE;
}

static bool parity_valid(Controls list, uint32_t written) {
    for (size_t i = 0; i < list.count; i++)
        if (!literal_value(list.literals[i]) || literal_index(list.literals[i]) == written ||
            (i && list.literals[i] <= list.literals[i - 1]))
            return false;
    return true;
}

static bool literals_valid(const sq_block *block, const sq_record *record) {
    if (record->literals >= block->literal_count) return false;
    Controls list = record_controls(block, record);
    if (list.count >= block->literal_count - record->literals) return false;
    for (size_t i = 0; names_bits(record) && i < list.count; i++)
        if (literal_index(list.literals[i]) >= block->clbits) return false;
    if (record_kind(record) == SQ_DAMP) return list.count;
    if (record_kind(record) == SQ_CHANNEL) return list.count == block->noise.channels[record->operand].qubits;
    if (record_kind(record) == SQ_STORE) return parity_valid(list, record->operand);
    if (record_kind(record) == SQ_PREPARE) return list.count == record->target;
    return record_kind(record) != SQ_MATRIX || list.count >= record->target;
}

static bool qubits_valid(Checker *checker, size_t at) {
    Qubits qubits = record_qubits(checker->block, &checker->block->records[at]);
    for (size_t i = 0; i < qubits.count; i++) {
        uint32_t qubit = qubit_at(qubits, i);
        if (qubit >= checker->qubits || checker->last_users[qubit] == at + 1) return false;
        checker->last_users[qubit] = (uint32_t)at + 1;
    }
    return true;
}

static bool is_unitary(const Amplitude *matrix) {
    Amplitude overlap = multiply(matrix[0], conjugate(matrix[2])) + multiply(matrix[1], conjugate(matrix[3]));
    return near_one(weight(matrix[0]) + weight(matrix[1])) &&
           near_one(weight(matrix[2]) + weight(matrix[3])) && near_one(1 + magnitude(overlap));
}

/* Its entries are checked when they are lowered, once for all the records that share them. */
static bool whole_valid(const sq_block *block, const sq_record *record) {
    uint32_t most = record_kind(record) == SQ_PREPARE ? SQ_MAX_PREPARED_QUBITS : SQ_MAX_MATRIX_QUBITS;
    return record->target && record->target <= most &&
           record->operand + divide_up(record_entry_count(record), 4) <= block->matrix_count;
}

static bool is_fraction(double value) {
    return value >= 0 && value <= 1;
}

static bool matrix_valid(Checker *checker, const sq_record *record) {
    sq_kind kind = record_kind(record);
    if (record_is_whole(record))
        return (kind == SQ_MATRIX || !checker->in_operator) && whole_valid(checker->block, record);
    if (record->operand >= checker->block->matrix_count) return false;
    if (kind == SQ_GATE && has_passed(&checker->unitary, record)) return true;
    Amplitude matrix[4];
    record_matrix(checker->block, record, matrix);
    if (kind == SQ_DAMP) return checker->in_operator && is_fraction(matrix[0][0]);
    if (kind == SQ_PHASE) return near_one(weight(matrix[0]));
    return note_verdict(&checker->unitary, record, is_unitary(matrix));
}

static bool operand_valid(Checker *checker, const sq_record *record) {
    sq_kind kind = record_kind(record);
    const sq_block *block = checker->block;
    if (record_is_gate(record)) return kind == SQ_SWAP || matrix_valid(checker, record);
    if (checker->in_operator) return false;
    if (kind == SQ_CHANNEL) return record->operand < block->noise.channel_count;
    if (kind == SQ_MISREAD)
        return record->operand < block->clbits && record->target < block->matrix_count &&
               is_fraction(misread_chances(block, record)[0]) &&
               is_fraction(misread_chances(block, record)[1]);
    if (kind == SQ_MEASURE || kind == SQ_STORE) return record->operand < block->clbits;
    return kind <= SQ_STORE;
}

static bool range_valid(Checker *checker, size_t start, size_t end, size_t depth) {
    const sq_block *block = checker->block;
    if (depth > SQ_MAX_TEST_DEPTH) return false;
    for (size_t at = start; at < end; at += record_span(&block->records[at])) {
        const sq_record *record = &block->records[at];
        if (record_span(record) > end - at || !operand_valid(checker, record) ||
            !literals_valid(block, record) || !qubits_valid(checker, at))
            return false;
        if (record_kind(record) != SQ_TEST) continue;
        size_t middle = at + 1 + record->target;
        if (!range_valid(checker, at + 1, middle, depth + 1) ||
            !range_valid(checker, middle, middle + record->operand, depth + 1))
            return false;
    }
    return true;
}

static bool block_valid(Checker *checker) {
    const sq_block *block = checker->block;
    for (size_t i = 0; i < block->read_count; i++)
        if (block->reads[i] >= block->clbits) return false;
    return range_valid(checker, 0, block->record_count, 0);
}

/* A readout error can wait if every shot meets it, and nothing later reads or writes its bit. */
static void find_usage(const sq_block *block, Usage *usage, bool *written_bits) {
    for (size_t at = 0; at < block->record_count && !block->continues; at += record_span(&block->records[at]))
        if (record_kind(&block->records[at]) == SQ_MISREAD) set_bit(usage->final_records, at, true);
    for (size_t i = 0; i < block->read_count; i++)
        usage->read_bits[block->reads[i]] = true;
    for (size_t at = block->record_count; at--;) {
        const sq_record *record = &block->records[at];
        if (record_kind(record) == SQ_MISREAD) {
            bool waits = get_bit(usage->final_records, at) && !usage->read_bits[record->operand] &&
                         !written_bits[record->operand];
            set_bit(usage->final_records, at, waits);
            usage->read_bits[record->operand] |= !waits;
        } else if (record_kind(record) == SQ_MEASURE) {
            bool needed = usage->used_qubits[record->target] || usage->read_bits[record->operand];
            set_bit(usage->final_records, at, !needed);
        } else if (names_bits(record)) {
            Controls list = record_controls(block, record);
            for (size_t i = 0; i < list.count; i++)
                usage->read_bits[literal_index(list.literals[i])] = true;
        } else {
            Qubits qubits = record_qubits(block, record);
            for (size_t i = 0; i < qubits.count; i++)
                usage->used_qubits[qubit_at(qubits, i)] = true;
        }
        sq_kind kind = record_kind(record);
        if (kind == SQ_MEASURE || kind == SQ_STORE || kind == SQ_MISREAD)
            written_bits[record->operand] = true;
    }
}

bool block_examine(Worker *worker, const sq_block *block, uint32_t qubits, Usage *usage) {
    *usage = (Usage){0};
    if (qubits > SQ_MAX_QUBITS || block->clbits > SQ_MAX_CLBITS || block->record_count > UINT32_MAX / 8)
        return fail(worker, SQ_INVALID);
    Checker checker = {block, qubits, allocate_zeroed(worker, qubits, sizeof(uint32_t)), {{0}}, false};
    usage->final_records = allocate_zeroed(worker, words_for(block->record_count), sizeof(uint64_t));
    usage->used_qubits = allocate_zeroed(worker, qubits, sizeof(bool));
    usage->read_bits = allocate_zeroed(worker, block->clbits, 2 * sizeof(bool));
    if (!failed(worker) && !block_valid(&checker)) fail(worker, SQ_INVALID);
    if (!failed(worker)) find_usage(block, usage, usage->read_bits + block->clbits);
    memory_release(checker.last_users);
    return !failed(worker);
}

void usage_release(Usage *usage) {
    memory_release(usage->final_records);
    memory_release(usage->used_qubits);
    memory_release(usage->read_bits);
}

bool operator_valid(Worker *worker, const sq_block *block, uint32_t qubits) {
    Checker checker = {block, qubits, allocate_zeroed(worker, qubits, sizeof(uint32_t)), {{0}}, true};
    if (!failed(worker) && !range_valid(&checker, 0, block->record_count, 0)) fail(worker, SQ_INVALID);
    memory_release(checker.last_users);
    return !failed(worker);
}
