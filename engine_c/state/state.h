/* The quantum state of one path: a product of factors, and of qubits that are in a basis state and belong to
 * none.
 *
 * After a failure a state is fit only for state_release. */
#pragma once

#include "factor/factor.h"

enum {
    SPARE_FACTORS = 4,
};

typedef struct {
    uint32_t qubits;
    Amplitude phase; /* global */
    Place *places;
    LIST(Factor *) factors; /* some entries are NULL */
    IndexList free_entries;
    size_t size; /* amplitudes in all the factors */
    size_t pending_hadamards;
    Discards discards;
    Factor *spares[SPARE_FACTORS];
    size_t spare_count;
    IndexList wires; /* working space for one gate, and for one merge */
    IndexList positions;
    IndexList queued; /* factors that have gates waiting; none does between calls */
} State;

static inline Factor *factor_at(const State *state, uint32_t entry) {
    return state->factors.items[entry];
}
