/* The two kinds of pass that sparse_apply chooses between. Each returns how many steps it applied. */
#pragma once

#include "sparse/sparse.h"

/* Flips, phases and resets. */
size_t run_pass(Worker *worker, Sparse *state, const Step *steps, size_t count);
/* Starts with a mix. */
size_t mix_pass(Worker *worker, Sparse *state, const Step *steps, size_t count);
