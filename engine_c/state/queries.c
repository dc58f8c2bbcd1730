/* The norm, marginals and amplitudes, factor by factor. */
#include "state/factors.h"
#include "state/queries.h"

bool state_verify(Worker *worker, const State *state, uint64_t *counts, size_t *count) {
    *count = 0;
    check_norm(worker, weight(state->phase));
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++) {
        const Factor *factor = factor_at(state, entry);
        size_t branches;
        if (factor && factor->form->verify(worker, factor, &branches)) counts[(*count)++] = branches;
    }
    return !failed(worker);
}

static void factor_marginals(Worker *worker, const Factor *factor, double *probabilities) {
    double *found = allocate(worker, factor->qubits.count, sizeof *found);
    if (found && factor->form->marginals(worker, factor, found))
        for (size_t i = 0; i < factor->qubits.count; i++)
            if (factor->qubits.items[i] != VACANT) probabilities[factor->qubits.items[i]] = fmin(1, found[i]);
    memory_release(found);
}

bool state_marginals(Worker *worker, const State *state, double *probabilities) {
    for (size_t qubit = 0; qubit < state->qubits; qubit++)
        probabilities[qubit] = state->places[qubit].position;
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++)
        if (factor_at(state, entry)) factor_marginals(worker, factor_at(state, entry), probabilities);
    return !failed(worker);
}

static Amplitude amplitude_in(Worker *worker, const Factor *factor, const uint64_t *qubits) {
    Amplitude amplitude = AMPLITUDE_ZERO;
    uint64_t *key = allocate_zeroed(worker, factor_words(factor), sizeof *key);
    for (size_t i = 0; key && i < factor->qubits.count; i++)
        if (factor->qubits.items[i] != VACANT) set_bit(key, i, get_bit(qubits, factor->qubits.items[i]));
    if (key) factor->form->amplitude(worker, factor, key, &amplitude);
    memory_release(key);
    return amplitude;
}

bool state_amplitude(Worker *worker, const State *state, const uint64_t *key, Amplitude *amplitude) {
    *amplitude = state->phase;
    for (size_t qubit = 0; qubit < state->qubits; qubit++)
        if (state->places[qubit].factor == NO_FACTOR && state->places[qubit].position != get_bit(key, qubit))
            *amplitude = AMPLITUDE_ZERO;
    for (uint32_t entry = 0; entry < state->factors.count && !is_zero(*amplitude); entry++)
        if (factor_at(state, entry))
            *amplitude = multiply(*amplitude, amplitude_in(worker, factor_at(state, entry), key));
    return !failed(worker);
}
