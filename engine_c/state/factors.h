/* A state's life, and keeping its factors and its qubits' places in step. */
#pragma once

#include "state/state.h"

/* All qubits 0. Either way the state needs state_release. */
bool state_init(Worker *worker, State *state, uint32_t qubits);
void state_release(Worker *worker, State *state);
/* As sq_load. */
bool state_load(Worker *worker, State *state, const Branches *branches, bool append);
/* Carries out a STEP_CYCLE, by renaming. */
bool state_cycle(Worker *worker, State *state, const Step *cycle);

/* An empty factor's entry, or NO_FACTOR on failure. */
uint32_t add_factor(Worker *worker, State *state);
/* The factor, made this state's own to change; NULL on failure. */
Factor *own_factor(Worker *worker, State *state, uint32_t entry);
/* Counts a factor's new size. */
void recount(Worker *worker, State *state, Factor *factor);

/* Moves a qubit that has no factor into an owned one. */
bool adopt_qubit(Worker *worker, State *state, uint32_t entry, uint32_t qubit);
/* Returns the entry of the product, which is owned, or NO_FACTOR on failure. Neither factor has gates
 * waiting. */
uint32_t merge_factors(Worker *worker, State *state, uint32_t first, uint32_t second);
/* After a change to an owned factor: frees the qubits that it no longer needs, and removes it if none is
 * left. */
bool tidy_factor(Worker *worker, State *state, uint32_t entry);

/* Gives every factor a form whose branches can be read. No gates may follow. */
bool state_list(Worker *worker, State *state);

/* A state that shares this one's factors. Either way it needs state_release. */
bool state_fork(Worker *worker, const State *state, State *copy);

/* Writes a key of the factor's positions into a key of qubits, which has 0 there. */
void place_key(const Factor *factor, const uint64_t *positions, uint64_t *qubits);
/* A zeroed key of qubits gets the values of those that have no factor. */
void place_basis_qubits(const State *state, uint64_t *qubits);
