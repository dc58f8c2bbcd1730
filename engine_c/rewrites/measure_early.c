/* Walks the steps backwards, knowing for each qubit how the rest of the circuit uses it. */
#include "rewrites/rewrites.h"
#include "steps/channel.h"

typedef enum {
    USE_NONE,
    USE_VALUE,    /* only its value matters, as a control or an outcome, so it may as well be measured now */
    USE_COHERENT, /* something later interferes through it */
} Use;

static uint8_t most_use(const uint8_t *uses, const Step *step, size_t wires) {
    uint8_t most = USE_NONE;
    for (size_t i = 0; i < wires; i++)
        if (uses[step_qubit(step, i)] > most) most = uses[step_qubit(step, i)];
    return most;
}

static bool is_seen(const uint8_t *uses, const Step *step) {
    if (step->kind == STEP_RESET || step->kind == STEP_CYCLE || step->kind == STEP_CHANNEL)
        return most_use(uses, step, step_width(step));
    if (!is_gate(step)) return true;
    return most_use(uses, step, step->target_count) != USE_NONE ||
           most_use(uses, step, step_width(step)) == USE_COHERENT;
}

/* How the step and all after it use its wire number `i`. `coherent` says whether any of its wires is so used
 * later. */
static Use use_before(const Step *step, size_t i, Use later, bool coherent) {
    bool target = i < step->target_count;
    if (step->kind == STEP_RESET) return USE_NONE;
    if (step->kind == STEP_MEASURE) return USE_VALUE;
    if (step->kind == STEP_CHANNEL) return coherent || step->channel->interferes ? USE_COHERENT : USE_VALUE;
    if (step->kind == STEP_CONDITIONAL
            ? literal_value(step->wires[i])
            : target && (step->kind == STEP_MIX || (step->kind == STEP_FLIP && coherent)))
        return USE_COHERENT;
    return later == USE_NONE ? USE_VALUE : later;
}

static void emit_measurement(Emitter *emitter, uint32_t qubit, Use later) {
    Step step = {.kind = STEP_MEASURE_EARLY, .target_count = 1, .operand = later == USE_NONE};
    emit_step(emitter, step, &qubit, NO_CONTROLS);
}

static void pass_back(Draft *draft, const Step *step, Emitter *backwards) {
    uint8_t *uses = draft->wire_states;
    if (step->kind == STEP_CYCLE) {
        uint8_t first = uses[step_qubit(step, 0)];
        for (size_t i = 1; i <= step_width(step); i++)
            uses[step_qubit(step, i - 1)] = i < step_width(step) ? uses[step_qubit(step, i)] : first;
        return;
    }
    bool coherent = most_use(uses, step, step_width(step)) == USE_COHERENT;
    for (size_t i = 0; i < step_width(step); i++) {
        uint32_t wire = step_qubit(step, i);
        if (wire >= draft->job->qubits) continue;
        Use later = uses[wire], before = use_before(step, i, later, coherent);
        if (before == USE_COHERENT && later != USE_COHERENT) emit_measurement(backwards, wire, later);
        uses[wire] = (uint8_t)before;
    }
}

/* An earlier block had to leave its qubits in superposition, since it could not see their uses. */
static void measure_at_start(Draft *draft, Emitter *backwards) {
    for (size_t at = 0; at < draft->steps.count; at++) {
        const Step *step = &draft->steps.items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t wire = step_qubit(step, i);
            if (wire >= draft->job->qubits || draft->wire_states[wire] != USE_VALUE) continue;
            emit_measurement(backwards, wire, USE_VALUE);
            draft->wire_states[wire] = USE_NONE;
        }
    }
}

void measure_early(Draft *draft) {
    StepList reversed = {0};
    Emitter backwards = draft_emitter(draft, &reversed);
    reset_wires(draft, !draft->ends_program ? USE_COHERENT : draft->job->shown ? USE_NONE : USE_VALUE);
    for (size_t at = draft->steps.count; at-- && !failed(draft->worker);) {
        const Step *step = &draft->steps.items[at];
        if (!is_seen(draft->wire_states, step)) continue;
        backwards.record = step->record;
        pass_back(draft, step, &backwards);
        LIST_PUSH(draft->worker, reversed, *step);
    }
    if (!draft->starts_program) measure_at_start(draft, &backwards);
    reverse_steps(&reversed);
    replace_steps(draft, reversed);
}
