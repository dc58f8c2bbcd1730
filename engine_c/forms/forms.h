/* The forms, for the code that changes a factor from one to another. */
#pragma once

#include "forms/form.h"

extern const Form small_form, sparse_form, dense_form, chain_form;

/* Frees the qubit at a position. The list of vacant positions has room. */
static inline void vacate(Factor *factor, uint32_t position, bool value, Place *places) {
    Place *place = &places[factor->qubits.items[position]];
    place->factor = NO_FACTOR;
    place->position = value;
    factor->vacant.items[factor->vacant.count++] = position;
    factor->qubits.items[position] = VACANT;
}

/* Stores the 1 of each qubit that joined a sparse factor as 1. */
bool apply_pending_flips(Worker *worker, Factor *factor);
/* Sets the positions in which a sparse factor's branches differ. */
bool find_varying_branches(Worker *worker, const Factor *factor, uint64_t *varying);

/* Brings the constant positions that the steps move into a dense factor's vector. */
bool widen_targets(Worker *worker, Factor *factor, const Step *steps, size_t count);
