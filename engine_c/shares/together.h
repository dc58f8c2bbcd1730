/* A spread state has a set of qubits that are *together*: branches that differ in these alone are on one
 * rank. A mix whose targets are together needs no exchange. The set is held as a key. */
#pragma once

#include "sparse/sparse.h"

/* Follows the steps up to the first mix that needs an exchange, and returns how many that is. */
size_t together_follow(uint64_t *together, const Step *steps, size_t count);

/* A qubit that has one value in every branch can join the set with no exchange. Returns whether the mix's
 * targets are together once such qubits have joined. */
bool together_admit(Worker *worker, uint64_t *together, const Sparse *state, const Step *mix);

/* The set for an exchange: the one that serves the most of the coming mixes, and leaves enough qubits to hash
 * for the shares to be even. It always serves the first step. */
bool together_choose(Worker *worker, uint64_t *together, const Sparse *state, const Step *steps,
                     size_t count);
