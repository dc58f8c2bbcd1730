/* A state's life, and measuring one of its qubits. */
#include "factor/forms.h"
#include "state/product.h"
#include "state/route.h"

/* Puts all the qubits into one factor, each at the position of its own number. */
static bool hold_together(Worker *worker, State *state) {
    uint32_t entry = add_factor(worker, state);
    if (entry == NO_FACTOR) return false;
    Factor *factor = factor_at(state, entry);
    factor->form = FORM_SPARSE;
    if (!sparse_init(worker, &factor->sparse, state->qubits) ||
        !LIST_RESERVE(worker, factor->qubits, state->qubits))
        return false;
    for (uint32_t qubit = 0; qubit < state->qubits; qubit++) {
        factor->qubits.items[factor->qubits.count++] = qubit;
        state->places[qubit] = (Place){.factor = entry, .position = qubit};
    }
    if (worker->engine->options.method == SQ_METHOD_DENSE) {
        if (state->qubits > MAX_DENSE_BITS)
            return refuse(worker, dense_bytes(worker, state->qubits), state->qubits);
        if (!become_dense(worker, factor, &(uint64_t){bit_mask(state->qubits) - 1})) return false;
    }
    recount(worker, state, factor);
    return true;
}

bool state_init(Worker *worker, State *state, uint32_t qubits) {
    *state =
        (State){.qubits = qubits, .phase = AMPLITUDE_ONE, .places = allocate(worker, qubits, sizeof(Place))};
    if (!state->places) return false;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        state->places[qubit] = (Place){.factor = NO_FACTOR};
    if (!is_automatic(worker) && !hold_together(worker, state)) return false;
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
    if (!factor) return false;
    if (!append) sparse_release(worker, &factor->sparse);
    state->phase = AMPLITUDE_ONE;
    factor->sparse.count += branches->count;
    recount(worker, state, factor);
    return pages_write(worker, &factor->sparse.pages, branches, 0);
}

bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights) {
    const Place *place = &state->places[qubit];
    if (place->framed && !unframe_qubits(worker, state, qubit, qubit + 1)) return false;
    if (place->factor != NO_FACTOR)
        return factor_weigh(worker, factor_at(state, place->factor), place->position, weights);
    weights[place->position] = 1;
    weights[!place->position] = 0;
    return true;
}

static bool collapse_small(Worker *worker, State *state, uint32_t qubit, bool outcome, double heft) {
    Place *place = &state->places[qubit];
    uint32_t entry = place->factor;
    Factor *factor = own_factor(worker, state, entry);
    if (!factor) return false;
    small_collapse(&factor->small, place->position, outcome, 1 / sqrt(heft));
    factor->qubits.count--;
    for (size_t position = place->position; position < factor->qubits.count; position++)
        factor->qubits.items[position] = factor->qubits.items[position + 1];
    *place = (Place){.factor = NO_FACTOR, .position = outcome};
    return tidy_factor(worker, state, entry);
}

bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other) {
    Place place = state->places[qubit];
    if (place.factor == NO_FACTOR) return true;
    if (factor_at(state, place.factor)->form == FORM_SMALL) {
        if (other && !(state_fork(worker, state, other) &&
                       collapse_small(worker, other, qubit, !outcome, weights[!outcome])))
            return false;
        return collapse_small(worker, state, qubit, outcome, weights[outcome]);
    }
    if (weights[!outcome] == 0) return true;

    /* A large factor is split in two, not copied. */
    Factor *factor = own_factor(worker, state, place.factor), *half = NULL;
    if (!factor || (other && !(state_fork(worker, state, other) && (half = factor_create(worker)))))
        return false;
    if (other) {
        factor_release(worker, factor);
        other->factors.items[place.factor] = half;
    }
    if (!factor_collapse(worker, factor, place.position, outcome, weights, half) ||
        (other && !tidy_factor(worker, other, place.factor)) || !tidy_factor(worker, state, place.factor))
        return false;
    note_size(worker, larger(1, state->size));
    return true;
}
