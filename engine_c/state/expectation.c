/* A Pauli product is turned into Z on one qubit by Clifford gates, of which at most one interferes. So the
 * state at most doubles, however many qubits the product has. The gates are then undone. */
#include "plan/emit.h"
#include "state/state.h"

static Controls control_on(uint32_t qubit) {
    return also(NO_CONTROLS, literal_of(qubit, true));
}

/* Writes the gates, and returns the qubit. */
static uint32_t reduce_to_z(Emitter *emitter, const uint32_t *qubits, const char *paulis, size_t count) {
    size_t pivot = 0;
    while (pivot + 1 < count && paulis[pivot] == 'Z')
        pivot++;
    for (size_t i = 0; i < count; i++)
        if (paulis[i] == 'Y') emit_phase(emitter, eighth_root(6), control_on(qubits[i]));
    for (size_t i = 0; i < count; i++)
        if (i != pivot && paulis[i] != 'Z') emit_flip(emitter, qubits[i], control_on(qubits[pivot]));
    if (paulis[pivot] != 'Z') {
        Amplitude entry = {sqrt(0.5), 0}, hadamard[4] = {entry, entry, entry, -entry};
        emit_mix(emitter, &qubits[pivot], 1, hadamard, NO_CONTROLS);
    }
    for (size_t i = 0; i < count; i++)
        if (i != pivot && paulis[i] == 'Z') emit_flip(emitter, qubits[pivot], control_on(qubits[i]));
    return qubits[pivot];
}

/* The flips and the Hadamard are their own inverses. */
static void append_inverses(Emitter *emitter) {
    for (size_t i = emitter->steps->count; i--;) {
        Step step = emitter->steps->items[i];
        if (step.kind == STEP_PHASE)
            emit_phase(emitter, conjugate(step.matrix[0]), also(NO_CONTROLS, step.wires[0]));
        else
            LIST_PUSH(emitter->worker, *emitter->steps, step);
    }
}

bool state_expectation(Worker *worker, State *state, const uint32_t *qubits, const char *paulis, size_t count,
                       double *value) {
    *value = 1;
    if (!count) return true;
    Arena arena = {0};
    StepList steps = {0};
    Emitter emitter = {.worker = worker, .arena = &arena, .steps = &steps};
    uint32_t pivot = reduce_to_z(&emitter, qubits, paulis, count);
    size_t length = steps.count;
    if (!failed(worker)) append_inverses(&emitter);

    double weights[2];
    state_apply(worker, state, steps.items, length, NULL);
    if (!failed(worker) && state_weigh(worker, state, pivot, weights)) {
        *value = (weights[0] - weights[1]) / (weights[0] + weights[1]);
        if (length) state_apply(worker, state, steps.items + length, length, NULL);
    }
    LIST_RELEASE(steps);
    arena_release(&arena);
    return !failed(worker);
}
