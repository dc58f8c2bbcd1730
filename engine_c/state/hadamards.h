/* A Hadamard on a qubit in a basis state is only noted, and applied when something needs the qubit. */
#pragma once

#include "state/route.h"

/* Routes a step, or what it amounts to under the Hadamards that are pending on its qubits. */
bool route_through_hadamards(Router *router, const Step *step);
/* For the qubits from `first` up to `end`. */
bool apply_pending_hadamards(Worker *worker, State *state, uint32_t first, uint32_t end);
