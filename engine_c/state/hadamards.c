/* Where many qubits with pending Hadamards flip one target, applying those would double the state for each.
 * Once that has happened a few times, the target is given a pending Hadamard instead. Between two such qubits
 * a CX is a CX the other way, which spreads nothing, and a later Hadamard on each control just cancels. */
#include "state/hadamards.h"

enum {
    FAN_IN_LIMIT = 3,
};

static const Amplitude hadamard[4] = {{ROOT_HALF, 0}, {ROOT_HALF, 0}, {ROOT_HALF, 0}, {-ROOT_HALF, 0}};

static bool is_hadamard(const Step *step) {
    if (step->kind != STEP_MIX || step_width(step) != 1) return false;
    for (size_t i = 0; i < 4; i++)
        if (magnitude(step->matrix[i] - hadamard[i]) > 0x1p-50) return false;
    return true;
}

static void toggle_pending(State *state, uint32_t qubit) {
    Place *place = &state->places[qubit];
    place->hadamard_pending = !place->hadamard_pending;
    place->fan_in = 0;
    state->pending_hadamards += place->hadamard_pending ? 1 : SIZE_MAX;
}

/* Changes how the qubit is stored, and not the state. */
static bool change_basis(Router *router, uint32_t qubit) {
    Step step = {.kind = STEP_MIX, .target_count = 1, .wires = &qubit, .matrix = hadamard};
    if (!settle_guess(router) || !route(router, &step)) return false;
    toggle_pending(router->state, qubit);
    return true;
}

static bool route_reversed(Router *router, uint32_t control, uint32_t target) {
    if (!router->state->places[target].hadamard_pending && !change_basis(router, target)) return false;
    uint32_t wires[2] = {control, literal_of(target, true)};
    return route(router, &(Step){.kind = STEP_FLIP, .target_count = 1, .literal_count = 1, .wires = wires});
}

bool route_through_hadamards(Router *router, const Step *step) {
    State *state = router->state;
    Place *places = state->places;
    if (is_hadamard(step) &&
        (places[step->wires[0]].hadamard_pending || places[step->wires[0]].factor == NO_FACTOR)) {
        if (!settle_guess(router)) return false;
        toggle_pending(state, step->wires[0]);
        if (router->worker->trace) trace_add(router->worker->trace, 1, larger(1, state->size));
        return true;
    }
    if (!state->pending_hadamards) return route(router, step);

    if (step->kind == STEP_FLIP && step->literal_count == 1 && literal_value(step->wires[1]) &&
        places[step_qubit(step, 1)].hadamard_pending) {
        Place *target = &places[step->wires[0]];
        if (target->hadamard_pending || target->fan_in == FAN_IN_LIMIT)
            return route_reversed(router, step_qubit(step, 1), step->wires[0]);
        target->fan_in++;
    }
    for (size_t i = 0; i < step_width(step); i++)
        if (places[step_qubit(step, i)].hadamard_pending && !change_basis(router, step_qubit(step, i)))
            return false;
    return route(router, step);
}

bool apply_pending_hadamards(Worker *worker, State *state, uint32_t first, uint32_t end) {
    if (!state->pending_hadamards) return true;
    Router router = {worker, state, 0, NO_FACTOR, SIZE_MAX};
    for (uint32_t qubit = first; qubit < end && state->pending_hadamards; qubit++)
        if (state->places[qubit].hadamard_pending && !change_basis(&router, qubit)) break;
    finish_routing(&router, 1);
    return !failed(worker);
}
