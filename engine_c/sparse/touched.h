/* A pass copies every key, which is dear when keys are long. If its gates all have controls, and those hold
 * in few branches, these are found by reading a word or two of each key, and take the pass alone. */
#pragma once

#include "sparse/sparse.h"

/* Moves every branch that a gate could act on to `touched`, unless that would not pay. Either part may be
 * left empty. */
bool take_touched(Worker *worker, Sparse *state, const Step *gates, size_t count, Sparse *touched);
/* Empties `touched` into the state. */
bool return_touched(Worker *worker, Sparse *state, Sparse *touched);
