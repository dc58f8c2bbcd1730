/* Walks the steps backwards, knowing which wires the bits that will be read depend on. */
#include "rewrites/rewrites.h"

void postpone_steps(Draft *draft) {
    if (!draft->block->continues) return;
    uint8_t *needed = draft->wire_states;
    reset_wires(draft, false);
    for (size_t i = 0; i < draft->block->read_count; i++)
        needed[draft->job->qubits + draft->block->reads[i]] = true;
    StepList kept = {0};
    for (size_t at = draft->steps.count; at--;) {
        const Step *step = &draft->steps.items[at];
        bool is_needed = false;
        for (size_t i = 0; i < step_width(step); i++)
            is_needed |= needed[step_qubit(step, i)];
        for (size_t i = 0; is_needed && i < step_width(step); i++)
            needed[step_qubit(step, i)] = true;
        StepList *list = is_needed ? &kept : &draft->postponed;
        LIST_PUSH(draft->worker, *list, *step);
    }
    reverse_steps(&kept);
    reverse_steps(&draft->postponed);
    replace_steps(draft, kept);
}
