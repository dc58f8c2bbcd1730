#include "plan/lower.h"

#include "plan/channels.h"
#include "plan/gates.h"
#include "plan/pipeline.h"

/* Tests nest deeply, so the draft is not on the stack. */
static Steps lower_body(const Draft *outer, const uint64_t *deferred, size_t start, size_t count) {
    Draft *draft = count ? allocate(outer->worker, 1, sizeof *draft) : NULL;
    if (!draft) return (Steps){0};
    *draft = draft_like(outer);
    lower_records(draft, deferred, start, start + count);
    rewrite_draft(draft, true);
    Emitter emitter = draft_emitter(draft, &draft->steps);
    emit_global_phase(&emitter);
    Steps body = keep_steps(&emitter, &draft->steps);
    draft_release(draft);
    memory_release(draft);
    return body;
}

static void lower_test(Draft *draft, const uint64_t *deferred, size_t at, Emitter *emitter) {
    const sq_record *record = &draft->block->records[at];
    Controls test = record_controls(draft->block, record);
    Conditional *conditional =
        arena_take(draft->worker, draft->arena, sizeof *conditional, _Alignof(Conditional));
    uint32_t *literals =
        arena_take(draft->worker, draft->arena, test.count * sizeof *literals, sizeof *literals);
    if (!conditional || !literals) return;
    conditional->literals = memcpy(literals, test.literals, test.count * sizeof *literals);
    conditional->literal_count = test.count;
    conditional->bodies[0] = lower_body(draft, deferred, at + 1, record->target);
    conditional->bodies[1] = lower_body(draft, deferred, at + 1 + record->target, record->operand);
    if (failed(draft->worker)) return;

    IndexList wires = {0};
    for (size_t i = 0; i < test.count; i++)
        collect_wire(draft, draft->job->qubits + literal_index(literals[i]), false, &wires);
    for (size_t side = 0; side < 2; side++)
        collect_wires(draft, conditional->bodies[side], &wires);
    emit_step(emitter, (Step){.kind = STEP_CONDITIONAL, .conditional = conditional}, NULL,
              (Controls){wires.items, wires.count, NO_LITERAL});
    LIST_RELEASE(wires);
}

static uint32_t written_bit(const Draft *draft, const sq_record *record) {
    return literal_of(draft->job->qubits + record->operand, true);
}

static void lower_measure(const Draft *draft, const sq_record *record, bool deferred, Emitter *emitter) {
    Step step = {.kind = deferred ? STEP_DEFER : STEP_MEASURE, .target_count = 1, .operand = record->operand};
    emit_step(emitter, step, &record->target, also(NO_CONTROLS, written_bit(draft, record)));
}

static void lower_store(const Draft *draft, const sq_record *record, Emitter *emitter) {
    Controls bits = record_controls(draft->block, record);
    IndexList read = {0};
    for (size_t i = 0; i < bits.count; i++)
        LIST_PUSH(draft->worker, read,
                  literal_of(draft->job->qubits + literal_index(bits.literals[i]), false));
    Step step = {.kind = record->target ? STEP_STORE_1 : STEP_STORE_0, .operand = record->operand};
    emit_step(emitter, step, NULL, (Controls){read.items, read.count, written_bit(draft, record)});
    LIST_RELEASE(read);
}

static void lower_channel(const Draft *draft, const sq_record *record, Emitter *emitter) {
    const Channel *channel = find_channel(draft->worker, draft->channels, draft->block, record->operand);
    Controls qubits = record_controls(draft->block, record);
    for (size_t i = 0; i < qubits.count; i++)
        if (!literal_value(qubits.literals[i])) fail(draft->worker, SQ_INVALID);
    if (channel) emit_step(emitter, (Step){.kind = STEP_CHANNEL, .channel = channel}, NULL, qubits);
}

static void lower_misread(const Draft *draft, const sq_record *record, Emitter *emitter) {
    Amplitude *chances = arena_take(draft->worker, draft->arena, sizeof *chances, sizeof *chances);
    if (!chances) return;
    *chances = misread_chances(draft->block, record);
    emit_step(emitter, (Step){.kind = STEP_MISREAD, .operand = record->operand, .matrix = chances}, NULL,
              also(NO_CONTROLS, written_bit(draft, record)));
}

size_t lower_records(Draft *draft, const uint64_t *deferred, size_t at, size_t end) {
    Emitter emitter = draft_emitter(draft, &draft->steps);
    sq_holding holding = draft->worker->engine->options.holding;
    Mixes mixes = holding == SQ_HOLD_CHAINS || holding == SQ_HOLD_FRAME ? MIXES_ON_PAIRS : MIXES_OF_ANY_WIDTH;
    for (const sq_record *record; at < end && !failed(draft->worker); at += record_span(record)) {
        record = &draft->block->records[at];
        emitter.record = (uint32_t)at;
        if (record_is_gate(record))
            lower_gate(draft->block, record, mixes, draft->known_entries, &emitter);
        else if (record_kind(record) == SQ_MEASURE)
            lower_measure(draft, record, get_bit(deferred, at), &emitter);
        else if (record_kind(record) == SQ_RESET)
            emit_step(&emitter, (Step){.kind = STEP_RESET, .target_count = 1}, &record->target, NO_CONTROLS);
        else if (record_kind(record) == SQ_STORE)
            lower_store(draft, record, &emitter);
        else if (record_kind(record) == SQ_CHANNEL)
            lower_channel(draft, record, &emitter);
        else if (record_kind(record) == SQ_TEST)
            lower_test(draft, deferred, at, &emitter);
        else if (!get_bit(deferred, at))
            lower_misread(draft, record, &emitter);
    }
    return at;
}
