/* Walks the steps backwards, knowing which qubits nothing later disturbs. */
#include "rewrites/rewrites.h"

enum {
    /* Every qubit that the flips read has to be drawn, which can turn a few outcomes into one a shot. */
    MOST_SHOTS = 1 << 16,
};

static bool is_final(const Step *step, const uint8_t *disturbed) {
    for (size_t i = 0; i < step_width(step); i++)
        if (disturbed[step_qubit(step, i)]) return false;
    for (size_t i = 0; step->kind == STEP_BUNDLE && i < step->operand; i++)
        if (step->members[i].kind == STEP_RESET) return false;
    return step->kind == STEP_FLIP || step->kind == STEP_PHASE || step->kind == STEP_BUNDLE;
}

void defer_final_flips(Draft *draft) {
    if (!draft->ends_program || draft->job->shots > MOST_SHOTS) return;
    StepList *steps = &draft->steps;
    uint8_t *disturbed = draft->wire_states;
    reset_wires(draft, false);
    size_t first_kept = steps->count;
    for (size_t at = steps->count; at--;) {
        Step step = steps->items[at];
        if (is_final(&step, disturbed)) {
            Steps gates = step.kind == STEP_BUNDLE ? (Steps){step.members, step.operand} : (Steps){&step, 1};
            for (size_t i = gates.count; i--;)
                if (gates.items[i].kind == STEP_FLIP)
                    LIST_PUSH(draft->worker, draft->final_flips, gates.items[i]);
            continue;
        }
        for (size_t i = 0; step.kind != STEP_DEFER && i < step_width(&step); i++)
            disturbed[step_qubit(&step, i)] = true;
        steps->items[--first_kept] = step;
    }
    steps->count -= first_kept;
    for (size_t at = 0; first_kept && at < steps->count; at++)
        steps->items[at] = steps->items[first_kept + at];
    reverse_steps(&draft->final_flips);
}
