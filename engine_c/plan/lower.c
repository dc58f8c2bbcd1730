#include "plan/lower.h"

/* A wire's `last` is its place in the list, if the list agrees. So stale entries need no clearing. */
static void note_wire(const Source *source, Worker *worker, IndexList *found, uint32_t wire, bool changed) {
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
    size_t width = record_width(block, record), targets = width - (kind <= SQ_PHASE ? list.count : 0);
    for (size_t i = 0; i < width; i++)
        note_wire(source, worker, found, record_qubit(block, record, i), i < targets);
    for (size_t i = 0; kind == SQ_TEST && i < list.count; i++)
        note_wire(source, worker, found, source->qubits + literal_index(list.literals[i]), false);
    if (kind == SQ_MEASURE || kind == SQ_STORE)
        note_wire(source, worker, found, source->qubits + record->operand, true);
}

static void lower_test(const Source *source, const sq_record *test, Emitter *emitter) {
    IndexList found = {0};
    for (size_t i = 0; i < record_span(test); i++)
        note_record(source, emitter->worker, &found, test + i);
    emit_step(emitter, (Step){.kind = STEP_TEST}, NULL, (Controls){found.items, found.count, NO_LITERAL});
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
        lower_test(source, record, emitter);
        break;
    case SQ_STORE:
        lower_bit_write(source, record, record->target ? STEP_STORE_1 : STEP_STORE_0, emitter);
        break;
    }
    return at + record_span(record);
}
