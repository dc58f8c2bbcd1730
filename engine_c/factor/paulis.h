/* Expectations of Pauli products within one factor, which is only read, though its branches may change ranks.
 */
#pragma once

#include "factor/factor.h"

/* Two sets of positions, as long as the factor's keys. A Y is in both. */
typedef struct {
    uint64_t *flips; /* X */
    uint64_t *signs; /* Z */
    size_t words;
    size_t number; /* the caller's own */
    double value;
} Pauli;

/* Fills in each value, times the factor's weight. The products are left in another order. */
bool factor_expectations(Worker *worker, Factor *factor, Pauli *products, size_t count);
