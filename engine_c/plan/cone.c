/* Walks the steps backwards, knowing for each qubit how the rest of the circuit uses it. */
#include "plan/cone.h"

typedef enum {
    USE_NONE,
    USE_VALUE,    /* only its value matters, as a control or an outcome, so it may as well be measured now */
    USE_COHERENT, /* something later interferes through it */
} Use;

static uint8_t most_use(const Wire *wires, const Step *step, size_t start, size_t end) {
    uint8_t most = USE_NONE;
    for (size_t i = start; i < end; i++)
        if (wires[step_qubit(step, i)].mark > most) most = wires[step_qubit(step, i)].mark;
    return most;
}

static bool is_seen(const Wire *wires, const Step *step) {
    if (step->kind == STEP_RESET) return wires[step->wires[0]].mark != USE_NONE;
    if (!is_gate(step)) return true;
    return most_use(wires, step, 0, step->target_count) != USE_NONE ||
           most_use(wires, step, 0, step_width(step)) == USE_COHERENT;
}

/* How the step and all after it use its wire number `i`. `coherent` says whether any of its wires is so used
 * later. */
static Use use_before(const Step *step, size_t i, Use later, bool coherent) {
    bool target = i < step->target_count;
    if (step->kind == STEP_RESET) return USE_NONE;
    if (step->kind == STEP_MEASURE) return USE_VALUE;
    if (step->kind == STEP_TEST ? literal_value(step->wires[i])
                                : target && (step->kind == STEP_MIX || (step->kind == STEP_FLIP && coherent)))
        return USE_COHERENT;
    return later == USE_NONE ? USE_VALUE : later;
}

void trim_to_light_cone(Emitter *emitter, Wire *wires, uint32_t qubits, bool all_qubits) {
    StepList *steps = emitter->steps, reversed = {0};
    Emitter backwards = *emitter;
    backwards.steps = &reversed;
    reset_wires(wires, steps, all_qubits ? USE_VALUE : USE_NONE);
    for (size_t at = steps->count; at-- && !failed(emitter->worker);) {
        const Step *step = &steps->items[at];
        if (!is_seen(wires, step)) continue;
        bool coherent = most_use(wires, step, 0, step_width(step)) == USE_COHERENT;
        backwards.record = step->record;
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t wire = step_qubit(step, i);
            if (wire >= qubits) continue;
            Use later = wires[wire].mark, before = use_before(step, i, later, coherent);
            if (before == USE_COHERENT && later != USE_COHERENT)
                emit_step(&backwards, (Step){.kind = STEP_COLLAPSE, .target_count = 1}, &wire, NO_CONTROLS);
            wires[wire].mark = (uint8_t)before;
        }
        LIST_PUSH(emitter->worker, reversed, *step);
    }
    for (size_t i = 0; i < reversed.count / 2; i++) {
        Step step = reversed.items[i];
        reversed.items[i] = reversed.items[reversed.count - 1 - i];
        reversed.items[reversed.count - 1 - i] = step;
    }
    LIST_RELEASE(*steps);
    *steps = reversed;
}
