/* A mixed state, as a density matrix on the dense kernels.
 *
 * After a failure it is fit only for density_release. */
#pragma once

#include "branches/tally.h"
#include "dense/dense.h"
#include "platform/random.h"

#define IDLE UINT32_MAX

/* A circuit for a device uses few of its qubits. One is idle at 0, and outside the matrix, until a step needs
 * it. */
typedef struct {
    IndexList places; /* for each qubit, its number among the active ones, or IDLE */
    IndexList active;
    Dense entries; /* each position is the bit of the same number */
} Density;

/* All qubits 0. Each of these two leaves a matrix that needs density_release, whether it fails or not. */
bool density_init(Worker *worker, Density *density, uint32_t qubits);
bool density_copy(Worker *worker, const Density *density, Density *copy);
void density_release(Density *density);

/* Gates, resets and whole channels. */
bool density_apply(Worker *worker, Density *density, const Step *steps, size_t count);
/* Keeps the part in which a qubit has a value of that probability. */
bool density_collapse(Worker *worker, Density *density, uint32_t qubit, bool value, double probability);

/* These check the trace. */
bool density_weigh(Worker *worker, const Density *density, uint32_t qubit, double *weights);
bool density_marginals(Worker *worker, const Density *density, double *probabilities);
bool density_expectations(Worker *worker, const Density *density, const sq_products *products,
                          double *values);
/* As sq_density_matrix. */
bool density_reduce(Worker *worker, const Density *density, const uint32_t *qubits, size_t count,
                    Amplitude *entries);
/* As state_sample. */
bool density_sample(Worker *worker, const Density *density, const uint64_t *wanted, uint64_t shots,
                    Random *random, Tally *rows);
