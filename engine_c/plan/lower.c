#include "plan/lower.h"

/* A wire's `last` is its place in the list, if the list agrees. So stale entries need no clearing. */
static inline void note_wire(const Source *source, Worker *worker, IndexList *found, uint32_t wire,
                             bool changed) {
    uint32_t *place = &source->wires[wire].last;
    if (*place < found->count && literal_index(found->items[*place]) == wire) {
        found->items[*place] |= changed;
    } else {
        *place = (uint32_t)found->count;
        LIST_PUSH(worker, *found, literal_of(wire, changed));
    }
}

static void note_record(const Source *source, Worker *worker, IndexList *found, const sq_record *record) {
    const sq_block *block = source->block;
    sq_kind kind = record_kind(record);
    Controls list = record_controls(block, record);
    Qubits qubits = record_qubits(block, record);
    for (size_t i = 0; i < qubits.count; i++)
        note_wire(source, worker, found, qubit_at(qubits, i), i < qubits.target_count);
    for (size_t i = 0; kind == SQ_TEST && i < list.count; i++)
        note_wire(source, worker, found, source->qubits + literal_index(list.literals[i]), false);
    if (kind == SQ_MEASURE || kind == SQ_STORE)
        note_wire(source, worker, found, source->qubits + record->operand, true);
}

/* One step that stands for `count` records, and depends on all their wires. */
static void lower_together(const Source *source, StepKind kind, size_t at, size_t count, Emitter *emitter) {
    IndexList found = {0};
    for (size_t i = at; i < at + count; i++)
        note_record(source, emitter->worker, &found, &source->block->records[i]);
    emitter->record = (uint32_t)at;
    Step step = {.kind = (uint8_t)kind, .operand = (uint32_t)count};
    emit_step(emitter, step, NULL, (Controls){found.items, found.count, NO_LITERAL});
    LIST_RELEASE(found);
}

static void lower_bit_write(const Source *source, const sq_record *record, StepKind kind, Emitter *emitter) {
    Step step = {
        .kind = (uint8_t)kind, .target_count = record_kind(record) == SQ_MEASURE, .operand = record->operand};
    emit_step(emitter, step, &record->target,
              also(NO_CONTROLS, literal_of(source->qubits + record->operand, true)));
}

size_t lower_record(const Source *source, size_t at, Emitter *emitter) {
    const sq_block *block = source->block;
    const sq_record *record = &block->records[at];
    Amplitude matrix[4];
    emitter->record = (uint32_t)at;
    switch (record_kind(record)) {
    case SQ_GATE:
        record_matrix(block, record, matrix);
        emit_matrix(emitter, record->target, matrix, record_controls(block, record));
        break;
    case SQ_SWAP:
        emit_swap(emitter, record->target, record->operand, record_controls(block, record));
        break;
    case SQ_PHASE:
        record_matrix(block, record, matrix);
        emit_phase(emitter, matrix[0], record_controls(block, record));
        break;
    case SQ_MEASURE:
        lower_bit_write(source, record, get_bit(source->usage.final_records, at) ? STEP_DEFER : STEP_MEASURE,
                        emitter);
        break;
    case SQ_RESET:
        emit_step(emitter, (Step){.kind = STEP_RESET, .target_count = 1}, &record->target, NO_CONTROLS);
        break;
    case SQ_TEST:
        lower_together(source, STEP_TEST, at, record_span(record), emitter);
        break;
    case SQ_STORE:
        lower_bit_write(source, record, record->target ? STEP_STORE_1 : STEP_STORE_0, emitter);
        break;
    }
    return at + record_span(record);
}

/* Whether a record can be in a bundle: it does not interfere, and is not the first to need an earlier mix. So
 * no bundle forces a pending mix by itself. */
static bool is_quiet(const Source *source, const sq_record *record) {
    sq_kind kind = record_kind(record);
    if (kind > SQ_PHASE && kind != SQ_RESET) return false;
    if (record_interferes(source->block, record)) {
        source->wires[record->target].mixed = true;
        return false;
    }
    Qubits qubits = record_qubits(source->block, record);
    bool quiet = true;
    for (size_t i = 0; i < qubits.count; i++) {
        Wire *wire = &source->wires[qubit_at(qubits, i)];
        quiet &= !wire->mixed;
        if (qubits.count > 1) wire->mixed = false;
    }
    return quiet;
}

size_t lower_window(const Source *source, size_t at, size_t end, Emitter *emitter) {
    Worker *worker = emitter->worker;
    while (at < end && !failed(worker)) {
        size_t quiet_end = at;
        while (quiet_end < end && is_quiet(source, &source->block->records[quiet_end]))
            quiet_end++;
        if (quiet_end - at >= tuning(worker)->bundle_records) {
            lower_together(source, STEP_BUNDLE, at, quiet_end - at, emitter);
            at = quiet_end;
        }
        while (at <= quiet_end && at < end)
            at = lower_record(source, at, emitter);
    }
    return at;
}
