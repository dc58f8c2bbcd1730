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

static void lower_whole(const sq_block *block, const sq_record *record, Mixes allowed, Emitter *emitter) {
    Controls list = record_controls(block, record);
    size_t entries = record_entry_count(record), non_zero = 0;
    Amplitude *matrix = arena_take(emitter->worker, emitter->arena, entries * sizeof *matrix, sizeof *matrix);
    uint32_t *wires = arena_take(emitter->worker, emitter->arena, list.count * sizeof *wires, sizeof *wires);
    if (!matrix || !wires) return;
    for (size_t i = 0; i < entries; i++) {
        Amplitude entry = record_entry(block, record, i);
        matrix[i] = negligible(entry) ? AMPLITUDE_ZERO : entry;
        non_zero += !negligible(entry);
    }
    charge(emitter->worker, SQ_COST_SMALL_GATE * (double)entries);
    for (size_t i = 0; i < list.count; i++)
        wires[i] = i < record->target ? literal_index(list.literals[i]) : list.literals[i];
    Step mix = {.kind = STEP_MIX,
                .target_count = (uint8_t)record->target,
                .prepares = record_kind(record) == SQ_PREPARE,
                .literal_count = (uint32_t)list.count - record->target,
                .record = emitter->record,
                .wires = wires,
                .matrix = matrix};
    if (is_best_synthesised(&mix, non_zero, allowed)) {
        emit_synthesised(emitter, &mix);
    } else if (is_wide_mix(&mix)) {
        LIST_PUSH(emitter->worker, *emitter->steps, mix);
    } else {
        Unitary unitary = pair_unitary(wires[0], wires[1], matrix, 0);
        emit_unitary(&unitary, emitter);
    }
}

void lower_gate(const sq_block *block, const sq_record *record, Mixes allowed, Emitter *emitter) {
    Controls controls = record_controls(block, record);
    if (record_is_whole(record)) {
        lower_whole(block, record, allowed, emitter);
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
