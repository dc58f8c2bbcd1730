/* For rewrites that give the qubits other names. */
#include "rewrites/rename.h"

void restore_layout(const Draft *draft, Emitter *emitter, const IndexList *qubits, uint32_t *carriers) {
    /* Counts of classical bits cannot tell which qubit each came from. */
    if (draft->ends_program && draft->job->goal == SQ_GOAL_COUNTS && draft->job->shown) return;
    for (uint32_t start = 0; start < qubits->count && !failed(draft->worker); start++) {
        uint32_t length = 1;
        for (uint32_t at = start; (at = carriers[at]) != start;)
            length++;
        if (length == 1) continue;
        uint32_t *cycle = arena_take(draft->worker, draft->arena, length * sizeof *cycle, sizeof *cycle);
        if (!cycle) return;
        for (uint32_t i = length, at = start, next; i--; at = next) {
            cycle[i] = literal_of(qubits->items[at], true);
            next = carriers[at];
            carriers[at] = at;
        }
        LIST_PUSH(
            draft->worker, *emitter->steps,
            (Step){.kind = STEP_CYCLE, .literal_count = length, .record = emitter->record, .wires = cycle});
    }
}

void number_qubits(Draft *draft, IndexList *qubits) {
    reset_wires(draft, 0);
    for (size_t at = 0; at < draft->steps.count; at++) {
        const Step *step = &draft->steps.items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t qubit = step_qubit(step, i);
            if (qubit >= draft->job->qubits || draft->wire_indices[qubit] != NO_STEP) continue;
            draft->wire_indices[qubit] = (uint32_t)qubits->count;
            LIST_PUSH(draft->worker, *qubits, qubit);
        }
    }
}
