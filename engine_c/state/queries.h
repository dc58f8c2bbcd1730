/* Reading a state that has no Hadamard pending, without expanding its product. */
#pragma once

#include "branches/tally.h"
#include "state/state.h"

/* Checks the norm. The state has as many branches as the product of the counts, one for each factor. */
bool state_verify(Worker *worker, const State *state, uint64_t *counts, size_t *count);
/* Fills a zeroed tally with keys of qubits. Only those in the set `wanted` are drawn, or all if it is NULL.
 * Either way the tally needs tally_release. */
bool state_sample(Worker *worker, const State *state, const uint64_t *wanted, uint64_t shots, Random *random,
                  Tally *rows);
bool state_marginals(Worker *worker, const State *state, double *probabilities);
bool state_amplitude(Worker *worker, const State *state, const uint64_t *key, Amplitude *amplitude);
/* As view_top, for a count of at least one. */
bool state_top(Worker *worker, const State *state, Branches *top);
bool state_expectations(Worker *worker, const State *state, const sq_products *products, double *values);
/* As sq_vector and sq_branches. */
bool state_vector(Worker *worker, const State *state, Amplitude *entries);
bool state_branches(Worker *worker, const State *state, const Branches *all);
