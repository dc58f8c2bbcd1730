/* A Pauli product is turned into Z on one qubit by Clifford gates, of which at most one interferes. So the
 * state at most doubles, however many qubits the product has. The gates are then undone. Each factor is
 * taken by itself, and their values multiply. */
#include "plan/emit.h"
#include "platform/heap.h"
#include "state/product.h"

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

static double expectation_in_factor(Worker *worker, State *state, const uint32_t *qubits, const char *paulis,
                                    size_t count) {
    double value = 0;
    Arena arena = {0};
    StepList steps = {0};
    Emitter emitter = {.worker = worker, .arena = &arena, .steps = &steps};
    uint32_t pivot = reduce_to_z(&emitter, qubits, paulis, count);
    size_t length = steps.count;
    if (!failed(worker)) append_inverses(&emitter);

    double weights[2];
    state_apply(worker, state, steps.items, length);
    if (!failed(worker) && state_weigh(worker, state, pivot, weights)) {
        value = (weights[0] - weights[1]) / (weights[0] + weights[1]);
        if (length) state_apply(worker, state, steps.items + length, length);
    }
    LIST_RELEASE(steps);
    arena_release(&arena);
    state_unframe(worker, state);
    return value;
}

bool state_expectation(Worker *worker, State *state, const uint32_t *qubits, const char *paulis, size_t count,
                       double *value) {
    /* Sorted before any gate is applied, since that may move qubits between factors. */
    Heap heap = {allocate(worker, count, sizeof(HeapEntry)), 0};
    uint32_t *own_qubits = allocate(worker, count, sizeof *own_qubits);
    char *own_paulis = allocate(worker, count, 1);
    for (size_t i = 0; i < count && !failed(worker); i++) {
        uint32_t factor = state->places[qubits[i]].factor;
        heap_push(&heap, (HeapEntry){factor == NO_FACTOR ? (uint64_t)NO_FACTOR + i : factor, i});
    }
    for (*value = 1; heap.count && !failed(worker);) {
        size_t own = 0;
        for (uint64_t factor = heap.entries[0].rank; heap.count && heap.entries[0].rank == factor; own++) {
            size_t i = heap_pop(&heap).item;
            own_qubits[own] = qubits[i];
            own_paulis[own] = paulis[i];
        }
        *value *= expectation_in_factor(worker, state, own_qubits, own_paulis, own);
    }
    memory_release(heap.entries);
    memory_release(own_qubits);
    memory_release(own_paulis);
    return !failed(worker);
}
