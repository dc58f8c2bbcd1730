/* Operations that are the same for every form that stores its amplitudes, and so has a cheap view. */
#pragma once

#include "forms/form.h"

size_t viewed_words(const Factor *factor);
bool viewed_verify(Worker *worker, const Factor *factor, size_t *branches);
bool viewed_sample(Worker *worker, const Factor *factor, Draw *draw);
bool viewed_marginals(Worker *worker, const Factor *factor, double *probabilities);
bool viewed_amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *amplitude);
bool viewed_top(Worker *worker, const Factor *factor, Branches *top);
bool viewed_expectations(Worker *worker, Factor *factor, Pauli *products, size_t count);

/* Frees the qubits whose positions are not in `varying`. They have their values in the key `values`. */
bool vacate_constants(Worker *worker, Factor *factor, const uint64_t *varying, const uint64_t *values,
                      Place *places);
