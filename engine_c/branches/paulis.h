/* Expectations of Pauli products in a view. */
#pragma once

#include "branches/lookup.h"

enum {
    LARGEST_PAULI_GROUP = 1024, /* bounds the memory for partial sums */
};

/* Two sets of positions, as long as the keys. A Y is in both. */
typedef struct {
    uint64_t *flips; /* X */
    uint64_t *signs; /* Z */
    size_t words;
    size_t number; /* the caller's own */
    double value;
} Pauli;

/* For a group of products with the same flips: each one's expectation, times the view's weight. The lookup
 * starts zeroed, is made when first needed, and is the caller's to release. */
bool view_expectations(Worker *worker, const View *view, Lookup *lookup, const Pauli *group, size_t count,
                       double *values);
