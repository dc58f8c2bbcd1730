/* The quantum state of one path. This is all that the layers above know of how it is stored.
 *
 * After a failure a state is fit only for state_release. */
#pragma once

#include "sparse/sparse.h"

typedef struct {
    uint32_t qubits;
    Amplitude phase; /* global: it multiplies every stored amplitude */
    Sparse sparse;
} State;

/* All qubits 0. */
bool state_init(Worker *worker, State *state, uint32_t qubits);
void state_release(Worker *worker, State *state);
bool state_load(Worker *worker, State *state, const Branches *branches, bool append);
size_t state_branch_count(const State *state);

/* Applies gates and resets, and returns how many. It stops before a reset whose qubit is not 0, and on
 * failure before the step that failed. Each pass is added to `trace` unless that is NULL. */
size_t state_apply(Worker *worker, State *state, const Step *steps, size_t count, Trace *trace);

/* The weights of the qubit's two values. */
bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights);
/* Leaves the state for `outcome`, and the state for the opposite in `other` unless that is NULL. */
bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other);
bool state_sample(Worker *worker, State *state, uint64_t shots, Random *random, Sampled *sampled,
                  void *context);

bool state_marginals(Worker *worker, State *state, double *probabilities);
bool state_amplitude(Worker *worker, State *state, const uint64_t *key, Amplitude *amplitude);
bool state_top(Worker *worker, State *state, const Branches *top);
bool state_expectation(Worker *worker, State *state, const uint32_t *qubits, const char *paulis, size_t count,
                       double *value);
