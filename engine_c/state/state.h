/* The quantum state of one path: a product of factors, and of qubits that are in a basis state and belong to
 * none. A forced method keeps all the qubits in one factor.
 *
 * After a failure a state is fit only for state_release. */
#pragma once

#include "factor/factor.h"

#define NO_FACTOR UINT32_MAX

typedef struct {
    uint32_t factor;
    uint32_t position; /* without a factor, the qubit's value */
    bool framed;       /* a Hadamard is still to be applied to what is stored */
    uint8_t fan_in;    /* flips of this qubit that have cost a control its frame */
} Place;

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
    size_t framed_count;
    Factor *spares[SPARE_FACTORS];
    size_t spare_count;
    IndexList wires; /* working space for one gate, and for one merge */
    IndexList positions;
    IndexList queued; /* factors that have gates waiting; none does between calls */
} State;

/* All qubits 0. Either way the state needs state_release. */
bool state_init(Worker *worker, State *state, uint32_t qubits);
void state_release(Worker *worker, State *state);
/* For SQ_METHOD_SPARSE. */
bool state_load(Worker *worker, State *state, const Branches *branches, bool append);

/* Applies gates and resets, and returns how many. It stops before a reset whose qubit is not 0, and on
 * failure near the step that failed. */
size_t state_apply(Worker *worker, State *state, const Step *steps, size_t count);

/* The weights of the qubit's two values. */
bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights);
/* After state_weigh, leaves the state for `outcome`, and that for the opposite in `other` unless it is NULL.
 */
bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other);

/* Applies the Hadamards that are pending. The calls below need this first. */
bool state_unframe(Worker *worker, State *state);

/* Only the qubits in the set `wanted` are drawn, or all if it is NULL. */
bool state_sample(Worker *worker, const State *state, const uint64_t *wanted, uint64_t shots, Random *random,
                  Sampled *sampled, void *context);
/* Checks the norm. The state has as many branches as the product of the counts, one for each factor. */
bool state_verify(Worker *worker, const State *state, uint64_t *counts, size_t *count);
bool state_marginals(Worker *worker, const State *state, double *probabilities);
bool state_amplitude(Worker *worker, const State *state, const uint64_t *key, Amplitude *amplitude);
/* As view_top, for a count of at least one. */
bool state_top(Worker *worker, const State *state, Branches *top);
bool state_expectations(Worker *worker, const State *state, const sq_products *products, double *values);
/* As sq_vector and sq_branches. */
bool state_vector(Worker *worker, const State *state, Amplitude *entries);
bool state_branches(Worker *worker, const State *state, const Branches *all);
