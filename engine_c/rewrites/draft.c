#include "rewrites/draft.h"

void reset_wires(Draft *draft, uint8_t state) {
    uint32_t *indices = draft->wire_indices;
    uint8_t *states = draft->wire_states;
    for (size_t at = 0, count = draft->steps.count; at < count; at++) {
        const Step step = draft->steps.items[at];
        for (size_t i = 0; i < step_width(&step); i++) {
            indices[step_qubit(&step, i)] = NO_STEP;
            states[step_qubit(&step, i)] = state;
        }
    }
}

/* A wire's index is its place in the list, if the list agrees. So stale entries need no clearing. */
void collect_wire(Draft *draft, uint32_t wire, bool changed, IndexList *literals) {
    uint32_t *place = &draft->wire_indices[wire];
    if (*place < literals->count && literal_index(literals->items[*place]) == wire) {
        literals->items[*place] |= changed;
    } else {
        *place = (uint32_t)literals->count;
        LIST_PUSH(draft->worker, *literals, literal_of(wire, changed));
    }
}

void collect_wires(Draft *draft, Steps steps, IndexList *literals) {
    for (size_t at = 0; at < steps.count; at++) {
        const Step *step = &steps.items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            bool changed = i < step->target_count || (!is_gate(step) && literal_value(step->wires[i]));
            collect_wire(draft, step_qubit(step, i), changed, literals);
        }
    }
}

void reverse_steps(StepList *steps) {
    for (size_t i = 0; i < steps->count / 2; i++) {
        Step step = steps->items[i];
        steps->items[i] = steps->items[steps->count - 1 - i];
        steps->items[steps->count - 1 - i] = step;
    }
}

void draft_release(Draft *draft) {
    LIST_RELEASE(draft->steps);
    LIST_RELEASE(draft->final_flips);
    LIST_RELEASE(draft->postponed);
    LIST_RELEASE(draft->unbundled);
}
