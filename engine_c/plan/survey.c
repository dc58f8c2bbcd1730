/* Counts a block's gates and layers without running it. */
#include "plan/block.h"
#include "steps/clifford.h"

typedef struct {
    const sq_block *block;
    Usage usage;
    uint64_t *qubit_layers; /* the last layer that used each qubit or wrote each bit */
    uint64_t *bit_layers;
    uint64_t *label_counts;
    size_t label_count;
    sq_survey totals;
} Surveyor;

/* Where the operation that starts at `at` ends: unlabelled gate records belong to the record before. */
static size_t operation_end(const sq_record *records, size_t at, size_t end) {
    if (!record_is_gate(&records[at++])) return at;
    while (at < end && record_is_gate(&records[at]) && !record_label(&records[at]))
        at++;
    return at;
}

/* Puts records in the first layer above `floor` where all their qubits are free, and returns it. */
static uint64_t place(Surveyor *surveyor, size_t start, size_t end, uint64_t floor) {
    const sq_block *block = surveyor->block;
    uint64_t layer = 0;
    for (size_t at = start; at < end; at++) {
        Qubits qubits = record_qubits(block, &block->records[at]);
        for (size_t i = 0; i < qubits.count; i++)
            layer = larger(layer, larger(floor, surveyor->qubit_layers[qubit_at(qubits, i)]) + 1);
    }
    for (size_t at = start; at < end; at++) {
        Qubits qubits = record_qubits(block, &block->records[at]);
        for (size_t i = 0; i < qubits.count; i++)
            surveyor->qubit_layers[qubit_at(qubits, i)] = layer;
    }
    surveyor->totals.depth = larger(surveyor->totals.depth, layer);
    return layer;
}

static void count_gate(Surveyor *surveyor, size_t start, size_t end) {
    const sq_record *records = surveyor->block->records;
    uint32_t label = record_label(&records[start]);
    if (label < surveyor->label_count) surveyor->label_counts[label]++;
    bool interferes = false;
    for (size_t at = start; at < end; at++)
        interferes |= record_interferes(surveyor->block, &records[at]);
    surveyor->totals.interfering += interferes;
}

/* The last layer that wrote any of the bits that a test or a store reads. */
static uint64_t read_layer(const Surveyor *surveyor, const sq_record *record, uint64_t floor) {
    Controls list = record_controls(surveyor->block, record);
    for (size_t i = 0; i < list.count; i++)
        floor = larger(floor, surveyor->bit_layers[literal_index(list.literals[i])]);
    return floor;
}

static void survey_range(Surveyor *surveyor, size_t at, size_t end, uint64_t floor) {
    for (size_t next; at < end; at = next) {
        const sq_record *record = &surveyor->block->records[at];
        sq_kind kind = record_kind(record);
        next = operation_end(surveyor->block->records, at, end);
        if (kind == SQ_TEST) {
            next = at + record_span(record);
            survey_range(surveyor, at + 1, next, read_layer(surveyor, record, floor));
        } else if (kind == SQ_STORE) {
            uint64_t *bit_layer = &surveyor->bit_layers[record->operand];
            *bit_layer = read_layer(surveyor, record, larger(floor, *bit_layer));
        } else if (kind == SQ_MEASURE) {
            uint64_t *bit_layer = &surveyor->bit_layers[record->operand];
            *bit_layer = place(surveyor, at, next, larger(floor, *bit_layer));
            surveyor->totals.measures_midway |= !get_bit(surveyor->usage.final_records, at);
        } else if (kind != SQ_CHANNEL && kind != SQ_MISREAD) {
            place(surveyor, at, next, floor);
            if (kind != SQ_RESET) count_gate(surveyor, at, next);
        }
    }
}

sq_counts sq_count_records(const sq_record *records, size_t count) {
    sq_counts counts = {0};
    for (const sq_record *record = records; record < records + count; record++) {
        counts.gates += record_is_gate(record) && record_label(record);
        counts.measurements += record_kind(record) == SQ_MEASURE;
        counts.resets += record_kind(record) == SQ_RESET;
    }
    return counts;
}

static bool is_clifford_local(const Amplitude *matrix) {
    MatrixKind kind = classify_matrix(matrix);
    if (kind == MATRIX_MIXING) return is_clifford_mix(matrix);
    size_t first = kind == MATRIX_ANTIDIAGONAL;
    return is_quarter_turn(multiply(matrix[first], conjugate(matrix[3 - first])));
}

/* A control is taken on trust, since ecr and its like are written as a gate for each value of one. */
static bool looks_clifford(const sq_block *block, const sq_record *record, PassedMatrices *clifford) {
    size_t controls = record_controls(block, record).count;
    if (record_kind(record) == SQ_SWAP) return !controls;
    if (record_is_whole(record)) return false;
    if (record_kind(record) == SQ_GATE && has_passed(clifford, record)) return controls <= 1;
    Amplitude matrix[4];
    record_matrix(block, record, matrix);
    if (record_kind(record) == SQ_PHASE) return is_clifford_phase(matrix[0], controls);
    return note_verdict(clifford, record, is_clifford_local(matrix)) && controls <= 1;
}

size_t sq_count_non_cliffords(const sq_block *block, size_t most) {
    size_t count = 0;
    PassedMatrices clifford = {{0}};
    for (const sq_record *record = block->records;
         record < block->records + block->record_count && count < most; record++)
        count += record_is_gate(record) && !looks_clifford(block, record, &clifford);
    return count;
}

size_t sq_count_active_qubits(const sq_block *block, uint64_t *seen) {
    size_t count = 0;
    for (size_t at = 0; at < block->record_count; at++) {
        const sq_record *record = &block->records[at];
        if (!record_is_gate(record) && record_kind(record) != SQ_CHANNEL) continue;
        Qubits qubits = record_qubits(block, record);
        for (size_t i = 0; i < qubits.count; i++) {
            count += !get_bit(seen, qubit_at(qubits, i));
            set_bit(seen, qubit_at(qubits, i), true);
        }
    }
    return count;
}

sq_status sq_survey_block(const sq_block *block, uint32_t qubits, sq_survey *survey, uint64_t *label_counts,
                          size_t label_count) {
    Engine engine;
    engine_init(&engine,
                &(sq_options){.threads = 1, .memory_budget = SIZE_MAX, .tuning = sq_default_tuning()});
    Worker *worker = &engine.leader;
    Surveyor surveyor = {.block = block, .label_counts = label_counts, .label_count = label_count};
    if (block_examine(worker, block, qubits, &surveyor.usage)) {
        surveyor.qubit_layers = allocate_zeroed(worker, qubits, sizeof(uint64_t));
        surveyor.bit_layers = allocate_zeroed(worker, block->clbits, sizeof(uint64_t));
    }
    if (!failed(worker)) survey_range(&surveyor, 0, block->record_count, 0);
    *survey = surveyor.totals;
    usage_release(&surveyor.usage);
    memory_release(surveyor.qubit_layers);
    memory_release(surveyor.bit_layers);
    engine_destroy(&engine);
    return engine.status;
}
