/* Moves branches between the ranks. A branch's owner is a hash of its key without the `together` qubits. */
#pragma once

#include "sparse/sparse.h"

/* Adds to `counts`, for each rank, how many of the keys it would own. */
bool count_owners(Worker *worker, const Branches *branches, const uint64_t *together, uint32_t *counts);
/* Of a state that every rank holds whole, each keeps what it owns. Nothing is sent. */
bool keep_own_branches(Worker *worker, Sparse *state, const uint64_t *together);
bool send_to_owners(Worker *worker, Sparse *state, const uint64_t *together);
/* Every rank gets the branches of all, in the same order. */
bool send_to_all(Worker *worker, Sparse *state);
