#include "plan/gates.h"

#include "steps/unitary.h"

void lower_gate(const sq_block *block, const sq_record *record, Emitter *emitter) {
    Amplitude matrix[16];
    Controls controls = record_controls(block, record);
    if (record_kind(record) == SQ_SWAP) {
        emit_swap(emitter, record->target, record->operand, controls);
        return;
    }
    record_matrix(block, record, matrix);
    if (record_kind(record) == SQ_GATE) {
        emit_matrix(emitter, record->target, matrix, controls);
    } else if (record_kind(record) == SQ_DAMP) {
        emit_scaling(emitter, matrix[0][0], controls);
    } else if (record_kind(record) == SQ_PHASE) {
        emit_phase(emitter, matrix[0], controls);
    } else {
        Unitary unitary =
            pair_unitary(record->target, literal_index(controls.literals[0]), matrix, ENTRY_TOLERANCE);
        emit_unitary(&unitary, emitter);
    }
}
