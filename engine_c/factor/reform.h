/* When a factor changes form, and how. The thresholds are shares of its space that its branches fill. They
 * lie apart, so that a factor near one does not change back and forth. */
#pragma once

#include "forms/forms.h"

#define DENSE_FROM (1.0 / 32)
/* A vector takes in more qubits while it would stay this full. */
#define WIDEN_FROM (1.0 / 64)
/* Or this full, when yet more would follow within a few steps: each costs a pass over fresh memory. */
#define KEEP_WIDENING_FROM (1.0 / 8)
#define SPARSE_BELOW (1.0 / 256)

static inline double fill(double branches, size_t bits) {
    return ldexp(branches, -(int)smaller(bits, 1024));
}

static inline double sparse_bytes(double branches, size_t words) {
    return branches * (double)(sizeof(Amplitude) + words * sizeof(uint64_t));
}

/* The most that a small factor has. */
static inline size_t small_qubits(const Worker *worker) {
    return worker->engine->options.holding == SQ_HOLD_CHAINS ? 1 : tuning(worker)->small_qubits;
}

/* Gives a qubit a position, of which the form does not know yet. VACANT on failure. */
uint32_t take_position(Worker *worker, Factor *factor, uint32_t qubit);

/* A key with the positions set that may differ between branches, for the caller to release; or NULL. */
uint64_t *factor_varying(Worker *worker, const Factor *factor);

/* Those that are not zero. It may stop counting once it has found enough. */
size_t factor_branch_count(Worker *worker, const Factor *factor, double enough);

bool become_sparse(Worker *worker, Factor *factor);
bool become_dense(Worker *worker, Factor *factor, const uint64_t *varying);
/* From a small factor of one qubit. */
bool become_chain(Worker *worker, Factor *factor);
/* Its qubits, of which there are few, get consecutive positions. A chain has none left. */
bool become_small(Worker *worker, Factor *factor);
