/* Counts a block's gates and layers without running it. */
#include "plan/block.h"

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

static void survey_range(Surveyor *surveyor, size_t at, size_t end, uint64_t floor) {
    for (size_t next; at < end; at = next) {
        const sq_record *record = &surveyor->block->records[at];
        sq_kind kind = record_kind(record);
        next = operation_end(surveyor->block->records, at, end);
        if (kind == SQ_TEST) {
            Controls list = record_controls(surveyor->block, record);
            uint64_t inner = floor;
            for (size_t i = 0; i < list.count; i++)
                inner = larger(inner, surveyor->bit_layers[literal_index(list.literals[i])]);
            next = at + record_span(record);
            survey_range(surveyor, at + 1, next, inner);
        } else if (kind == SQ_MEASURE) {
            uint64_t *bit_layer = &surveyor->bit_layers[record->operand];
            *bit_layer = place(surveyor, at, next, larger(floor, *bit_layer));
            surveyor->totals.measures_midway |= !get_bit(surveyor->usage.final_records, at);
        } else if (kind != SQ_STORE) {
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
