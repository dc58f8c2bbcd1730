/* A state held as its non-zero branches, in no particular order. The order depends only on what has been done
 * to the state, never on the threads, so sums and samples are repeatable.
 *
 * After a failure the state is fit only for sparse_release. */
#pragma once

#include "plan/step.h"
#include "platform/random.h"
#include "sparse/field.h"
#include "sparse/pages.h"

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

/* [[cos a, -sin a], [sin a, cos a]] on the target, where each branch has its own angle a. */
bool sparse_rotate(Worker *worker, Sparse *state, uint32_t target, Angle angle);

/* The weight of the branches in which the qubit is 0, and 1. */
bool sparse_weigh(Worker *worker, const Sparse *state, uint32_t qubit, double *weights);
/* Keeps the branches in which the qubit is `outcome`, and moves the rest to `other` unless that is NULL. Each
 * side is normalised by its entry in `weights`. */
bool sparse_collapse(Worker *worker, Sparse *state, uint32_t qubit, bool outcome, const double *weights,
                     Sparse *other);

typedef void Sampled(void *context, const uint64_t *key, uint64_t shots);

bool sparse_sample(Worker *worker, const Sparse *state, uint64_t shots, Random *random, Sampled *sampled,
                   void *context);

bool sparse_marginals(Worker *worker, const Sparse *state, size_t qubits, double *probabilities);
bool sparse_amplitude(Worker *worker, const Sparse *state, const uint64_t *key, Amplitude *amplitude);
/* Fills `top`, whose count is at most the state's, with the heaviest branches. Smaller keys win ties. */
bool sparse_top(Worker *worker, const Sparse *state, const Branches *top);
