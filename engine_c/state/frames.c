/* Hadamard frames. A Hadamard on a qubit in a basis state is only noted, and applied when a gate needs the
 * qubit.
 *
 * Where many such qubits flip one target, applying their Hadamards would double the state for each. Once that
 * has happened a few times, the target is put into the frame instead. Between two framed qubits a CX is a CX
 * the other way, which spreads nothing, and a later Hadamard on each control just ends its frame. */
#include "state/route.h"

enum {
    FAN_IN_LIMIT = 3,
};

#define ROOT_HALF 0.70710678118654752440

static const Amplitude hadamard[4] = {{ROOT_HALF, 0}, {ROOT_HALF, 0}, {ROOT_HALF, 0}, {-ROOT_HALF, 0}};

static bool is_hadamard(const Step *step) {
    if (step->kind != STEP_MIX || step_width(step) != 1) return false;
    for (size_t i = 0; i < 4; i++)
        if (magnitude(step->matrix[i] - hadamard[i]) > 0x1p-50) return false;
    return true;
}

static void toggle_frame(State *state, uint32_t qubit) {
    Place *place = &state->places[qubit];
    place->framed = !place->framed;
    place->fan_in = 0;
    state->framed_count += place->framed ? 1 : SIZE_MAX;
}

/* Changes how the qubit is stored, and not the state. */
static bool change_frame(Router *router, uint32_t qubit) {
    Step step = {.kind = STEP_MIX, .target_count = 1, .wires = &qubit, .matrix = hadamard};
    if (!settle_guess(router) || !route(router, &step)) return false;
    toggle_frame(router->state, qubit);
    return true;
}

static bool route_reversed(Router *router, uint32_t control, uint32_t target) {
    if (!router->state->places[target].framed && !change_frame(router, target)) return false;
    uint32_t wires[2] = {control, literal_of(target, true)};
    return route(router, &(Step){.kind = STEP_FLIP, .target_count = 1, .literal_count = 1, .wires = wires});
}

bool route_through_frames(Router *router, const Step *step) {
    State *state = router->state;
    Place *places = state->places;
    if (is_hadamard(step) && (places[step->wires[0]].framed || places[step->wires[0]].factor == NO_FACTOR)) {
        if (!settle_guess(router)) return false;
        toggle_frame(state, step->wires[0]);
        if (router->worker->trace) trace_add(router->worker->trace, 1, larger(1, state->size));
        return true;
    }
    if (!state->framed_count) return route(router, step);

    if (step->kind == STEP_FLIP && step->literal_count == 1 && literal_value(step->wires[1]) &&
        places[step_qubit(step, 1)].framed) {
        Place *target = &places[step->wires[0]];
        if (target->framed || target->fan_in == FAN_IN_LIMIT)
            return route_reversed(router, step_qubit(step, 1), step->wires[0]);
        target->fan_in++;
    }
    for (size_t i = 0; i < step_width(step); i++)
        if (places[step_qubit(step, i)].framed && !change_frame(router, step_qubit(step, i))) return false;
    return route(router, step);
}

bool unframe_qubits(Worker *worker, State *state, uint32_t first, uint32_t end) {
    Router router = {worker, state, 0, NO_FACTOR, SIZE_MAX};
    for (uint32_t qubit = first; qubit < end && state->framed_count; qubit++)
        if (state->places[qubit].framed && !change_frame(&router, qubit)) break;
    finish_routing(&router, 1);
    return !failed(worker);
}

bool state_unframe(Worker *worker, State *state) {
    return unframe_qubits(worker, state, 0, state->qubits);
}
