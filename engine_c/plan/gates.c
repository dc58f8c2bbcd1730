#include "plan/gates.h"

#include "steps/synthesis.h"
#include "steps/unitary.h"

enum {
    /* Up to this many targets, a matrix that does not interfere is better as flips and phases. */
    FEW_TARGETS = 4,
};

static bool is_best_synthesised(const Step *mix, size_t non_zero, Mixes allowed) {
    if (mix->target_count == 1 || allowed == MIXES_ON_ONE) return true;
    if (!is_wide_mix(mix)) return mix->prepares;
    return allowed == MIXES_ON_PAIRS || (mix->target_count <= FEW_TARGETS && non_zero == step_columns(mix));
}

static void lower_whole(const sq_block *block, const sq_record *record, Mixes allowed, KnownEntries *known,
                        Emitter *emitter) {
    Controls list = record_controls(block, record);
    Entries entries = find_entries(emitter, known, block, record);
    uint32_t *wires = arena_take(emitter->worker, emitter->arena, list.count * sizeof *wires, sizeof *wires);
    if (failed(emitter->worker)) return;
    for (size_t i = 0; i < list.count; i++)
        wires[i] = i < record->target ? literal_index(list.literals[i]) : list.literals[i];
    Step mix = {.kind = STEP_MIX,
                .target_count = (uint8_t)record->target,
                .prepares = entries.prepares,
                .literal_count = (uint32_t)list.count - record->target,
                .record = emitter->record,
                .wires = wires,
                .matrix = entries.items};
    if (is_best_synthesised(&mix, entries.non_zero, allowed)) {
        emit_synthesised(emitter, &mix);
    } else if (is_wide_mix(&mix)) {
        LIST_PUSH(emitter->worker, *emitter->steps, mix);
    } else {
        Unitary unitary = pair_unitary(wires[0], wires[1], entries.items, 0);
        emit_unitary(&unitary, emitter);
    }
}

void lower_gate(const sq_block *block, const sq_record *record, Mixes allowed, KnownEntries *known,
                Emitter *emitter) {
    Controls controls = record_controls(block, record);
    if (record_is_whole(record)) {
        lower_whole(block, record, allowed, known, emitter);
    } else if (record_kind(record) == SQ_SWAP) {
        emit_swap(emitter, record->target, record->operand, controls);
    } else if (record_kind(record) == SQ_DAMP) {
        emit_scaling(emitter, record_entry(block, record, 0)[0], controls);
    } else if (record_kind(record) == SQ_PHASE) {
        emit_phase(emitter, record_entry(block, record, 0), controls);
    } else {
        Amplitude matrix[4];
        record_matrix(block, record, matrix);
        emit_matrix(emitter, record->target, matrix, controls);
    }
}
