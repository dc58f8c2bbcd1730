#include "state/factors.h"

#include "factor/merge.h"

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
    state->size -= factor->counted_size;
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
    Factor *factor = factor_at(state, entry);
    if (factor->holders > 1) {
        Factor *copy = factor_copy(worker, factor);
        if (!copy) return NULL;
        factor_release(worker, factor);
        factor = state->factors.items[entry] = copy;
    }
    factor->discards = &state->discards;
    return factor;
}

void recount(Worker *worker, State *state, Factor *factor) {
    state->size += factor_size(factor) - factor->counted_size;
    factor->counted_size = factor_size(factor);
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
    if (factor->form->is_large) note_size(worker, state->size);
    return kept;
}

bool tidy_factor(Worker *worker, State *state, uint32_t entry) {
    Factor *factor = factor_at(state, entry);
    if (holds_product(worker) && !factor_shed(worker, factor, state->places)) return false;
    recount(worker, state, factor);
    if (holds_product(worker) && !factor->qubits.count) {
        state->phase = unit(multiply(state->phase, factor_phase(factor)));
        remove_factor(worker, state, entry);
    }
    return true;
}

static bool hold_together(Worker *worker, State *state) {
    uint32_t entry = add_factor(worker, state);
    if (entry == NO_FACTOR || !factor_hold_all(worker, factor_at(state, entry), state->qubits)) return false;
    for (uint32_t qubit = 0; qubit < state->qubits; qubit++)
        state->places[qubit] = (Place){.factor = entry, .position = qubit};
    recount(worker, state, factor_at(state, entry));
    return true;
}

bool state_init(Worker *worker, State *state, uint32_t qubits) {
    *state =
        (State){.qubits = qubits, .phase = AMPLITUDE_ONE, .places = allocate(worker, qubits, sizeof(Place))};
    if (!state->places) return false;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        state->places[qubit] = (Place){.factor = NO_FACTOR};
    if (!holds_product(worker) && !hold_together(worker, state)) return false;
    note_size(worker, larger(1, state->size));
    return true;
}

void state_release(Worker *worker, State *state) {
    for (size_t entry = 0; entry < state->factors.count; entry++)
        factor_release(worker, state->factors.items[entry]);
    for (size_t i = 0; i < state->spare_count; i++)
        factor_release(worker, state->spares[i]);
    memory_release(state->places);
    LIST_RELEASE(state->factors);
    LIST_RELEASE(state->free_entries);
    LIST_RELEASE(state->wires);
    LIST_RELEASE(state->positions);
    LIST_RELEASE(state->queued);
    *state = (State){0};
}

bool state_load(Worker *worker, State *state, const Branches *branches, bool append) {
    Factor *factor = own_factor(worker, state, 0);
    if (!factor || !factor_load(worker, factor, branches, append)) return false;
    state->phase = AMPLITUDE_ONE;
    recount(worker, state, factor);
    return true;
}

bool state_cycle(Worker *worker, State *state, const Step *cycle) {
    Place moving = state->places[step_qubit(cycle, step_width(cycle) - 1)];
    for (size_t i = 0; i < step_width(cycle); i++) {
        uint32_t qubit = step_qubit(cycle, i);
        if (moving.factor != NO_FACTOR) {
            Factor *factor = own_factor(worker, state, moving.factor);
            if (!factor) return false;
            factor->qubits.items[moving.position] = qubit;
        }
        Place displaced = state->places[qubit];
        state->places[qubit] = moving;
        moving = displaced;
    }
    return true;
}

bool state_list(Worker *worker, State *state) {
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++) {
        if (!factor_at(state, entry) || factor_is_listed(factor_at(state, entry))) continue;
        Factor *factor = own_factor(worker, state, entry);
        if (factor && factor_list(worker, factor)) recount(worker, state, factor);
    }
    return !failed(worker);
}

bool state_fork(Worker *worker, const State *state, State *copy) {
    *copy = (State){
        .qubits = state->qubits,
        .phase = state->phase,
        .places = allocate_copy(worker, state->places, state->qubits, sizeof(Place)),
        .size = state->size,
        .pending_hadamards = state->pending_hadamards,
        .discards = state->discards,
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
