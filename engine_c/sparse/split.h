/* Takes part of a state's branches aside, and puts them back. Either part may be empty, and is then fit only
 * for these calls and sparse_release. Neither is normalised. */
#pragma once

#include "sparse/sparse.h"

/* Moves the branches in which the literals hold to `taken`. Even on failure that needs to be released. */
bool sparse_split(Worker *worker, Sparse *state, const uint32_t *literals, size_t count, Sparse *taken);
/* Empties `taken`, which has no key in common with the state. */
bool sparse_merge(Worker *worker, Sparse *state, Sparse *taken);
