/* A state held as its non-zero branches, in no particular order. The order depends only on what has been done
 * to the state, never on the threads, so sums and samples are repeatable.
 *
 * After a failure the state is fit only for sparse_release. */
#pragma once

#include "steps/step.h"
#include "sparse/field.h"
#include "branches/view.h"

enum {
    /* From this size, the pages that a state has left are worth giving back to the budget. */
    TRIM_BRANCHES = 1 << 16,
};

typedef struct {
    PageList pages; /* none is empty */
    size_t words;
    size_t count;
} Sparse;

/* All qubits 0. */
bool sparse_init(Worker *worker, Sparse *state, size_t qubits);
void sparse_release(Worker *worker, Sparse *state);

/* Gives the keys another length. Words that are added are 0, and words that are dropped must be. */
bool sparse_resize(Worker *worker, Sparse *state, size_t words);

/* One pass over the state: applies as many of the gates and resets as go well together, and returns how many.
 * It stops before a reset whose qubit is not 0 in every branch. */
size_t sparse_apply(Worker *worker, Sparse *state, const Step *steps, size_t count);

/* Changes nothing. How many of the flips, phases and resets come before a reset that would find a 1. */
size_t sparse_rehearse(Worker *worker, const Sparse *state, const Step *steps, size_t count);

/* [[cos a, -sin a], [sin a, cos a]] on the target, where each branch has its own angle a. */
bool sparse_rotate(Worker *worker, Sparse *state, uint32_t target, Angle angle);

/* The weight of the branches in which the qubit is 0, and 1. */
bool sparse_weigh(Worker *worker, const Sparse *state, uint32_t qubit, double *weights);
/* Keeps the branches in which the qubit is `outcome`, and moves the rest to `other` unless that is NULL. Each
 * side is normalised by its entry in `weights`. */
bool sparse_collapse(Worker *worker, Sparse *state, uint32_t qubit, bool outcome, const double *weights,
                     Sparse *other);

/* Valid until the state changes. */
View sparse_view(const Sparse *state);
/* A new state from the view's non-zero branches. Either way it needs sparse_release. */
bool sparse_from_view(Worker *worker, Sparse *state, const View *view);
/* Page for page, so that a state behaves the same whether or not it has been copied. */
bool sparse_copy(Worker *worker, Sparse *copy, const Sparse *state);
/* Replaces each branch by its products with all of `other`, whose keys use other bits. */
bool sparse_multiply(Worker *worker, Sparse *state, const Branches *other);

/* Sets the bits of `varying` in which the keys are not all the same. */
bool sparse_varying(Worker *worker, const Sparse *state, uint64_t *varying);
/* XORs a mask into every key. */
bool sparse_flip(Worker *worker, Sparse *state, const uint64_t *mask);
