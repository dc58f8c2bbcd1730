#include "state/product.h"

uint32_t add_factor(Worker *worker, State *state) {
    if (!state->free_entries.count) {
        /* With room for every entry, freeing one cannot fail. */
        if (!LIST_RESERVE(worker, state->free_entries, state->factors.count + 1) ||
            !LIST_PUSH(worker, state->factors, NULL))
            return NO_FACTOR;
        state->free_entries.items[state->free_entries.count++] = (uint32_t)state->factors.count - 1;
    }
    Factor *factor = state->spare_count ? state->spares[--state->spare_count] : factor_create(worker);
    if (!factor) return NO_FACTOR;
    uint32_t entry = state->free_entries.items[--state->free_entries.count];
    state->factors.items[entry] = factor;
    return entry;
}

static void remove_factor(Worker *worker, State *state, uint32_t entry) {
    Factor *factor = factor_at(state, entry);
    state->size -= factor->tallied;
    state->factors.items[entry] = NULL;
    state->free_entries.items[state->free_entries.count++] = entry;
    if (state->spare_count == SPARE_FACTORS || factor->holders > 1) {
        factor_release(worker, factor);
    } else {
        factor_clear(worker, factor);
        state->spares[state->spare_count++] = factor;
    }
}

Factor *own_factor(Worker *worker, State *state, uint32_t entry) {
    Factor *shared = factor_at(state, entry);
    if (shared->holders == 1) return shared;
    Factor *copy = factor_copy(worker, shared);
    if (!copy) return NULL;
    factor_release(worker, shared);
    return state->factors.items[entry] = copy;
}

void recount(Worker *worker, State *state, Factor *factor) {
    state->size += factor_size(factor) - factor->tallied;
    factor->tallied = factor_size(factor);
    raise_to(&worker->engine->peak_branches, state->size);
}

bool adopt_qubit(Worker *worker, State *state, uint32_t entry, uint32_t qubit) {
    Place *place = &state->places[qubit];
    uint32_t position = factor_add_qubit(worker, factor_at(state, entry), qubit, place->position);
    place->factor = entry;
    place->position = position;
    return position != VACANT;
}

uint32_t merge_factors(Worker *worker, State *state, uint32_t first, uint32_t second) {
    size_t sizes[2] = {factor_size(factor_at(state, first)), factor_size(factor_at(state, second))};
    bool keep_first = sizes[0] != sizes[1]
                          ? sizes[0] > sizes[1]
                          : factor_at(state, first)->qubits.count >= factor_at(state, second)->qubits.count;
    uint32_t kept = keep_first ? first : second, absorbed = keep_first ? second : first;
    Factor *factor = own_factor(worker, state, kept);
    const Factor *other = factor_at(state, absorbed);
    if (!factor || !LIST_RESERVE(worker, state->positions, other->qubits.count) ||
        !factor_merge(worker, factor, other, state->positions.items))
        return NO_FACTOR;
    for (size_t i = 0; i < other->qubits.count; i++) {
        if (other->qubits.items[i] == VACANT) continue;
        state->places[other->qubits.items[i]].factor = kept;
        state->places[other->qubits.items[i]].position = state->positions.items[i];
    }
    remove_factor(worker, state, absorbed);
    recount(worker, state, factor);
    if (factor->form != FORM_SMALL) note_size(worker, state->size);
    return kept;
}

static void free_qubit(void *context, uint32_t qubit, bool value) {
    Place *place = &((State *)context)->places[qubit];
    place->factor = NO_FACTOR;
    place->position = value;
}

bool tidy_factor(Worker *worker, State *state, uint32_t entry) {
    Factor *factor = factor_at(state, entry);
    if (is_automatic(worker) && !factor_shed(worker, factor, free_qubit, state)) return false;
    recount(worker, state, factor);
    if (factor->form != FORM_SMALL) return true;
    for (uint32_t position = 0; position < factor->qubits.count; position++)
        state->places[factor->qubits.items[position]].position = position;
    if (!factor->qubits.count) {
        state->phase = unit(multiply(state->phase, factor->small.amplitudes[0]));
        remove_factor(worker, state, entry);
    }
    return true;
}

bool state_fork(Worker *worker, const State *state, State *copy) {
    *copy = (State){
        .qubits = state->qubits,
        .phase = state->phase,
        .places = allocate_copy(worker, state->places, state->qubits, sizeof(Place)),
        .size = state->size,
        .framed_count = state->framed_count,
    };
    size_t entries = state->factors.count;
    if (!LIST_RESERVE(worker, copy->factors, entries) || !LIST_RESERVE(worker, copy->free_entries, entries))
        return false;
    for (uint32_t entry = 0; entry < entries; entry++) {
        Factor *factor = copy->factors.items[copy->factors.count++] = factor_at(state, entry);
        if (factor) factor->holders++;
    }
    for (size_t i = 0; i < state->free_entries.count; i++)
        copy->free_entries.items[copy->free_entries.count++] = state->free_entries.items[i];
    return !failed(worker);
}

void place_key(const Factor *factor, const uint64_t *positions, uint64_t *qubits) {
    for (size_t w = 0; 64 * w < factor->qubits.count; w++)
        for (uint64_t rest = positions[w]; rest; rest &= rest - 1)
            set_bit(qubits, factor->qubits.items[64 * w + lowest_bit(rest)], true);
}

void place_basis_qubits(const State *state, uint64_t *qubits) {
    for (size_t qubit = 0; qubit < state->qubits; qubit++)
        if (state->places[qubit].factor == NO_FACTOR && state->places[qubit].position)
            set_bit(qubits, qubit, true);
}
