/* Finding the controlled gate that a gate on two qubits amounts to. */
#pragma once

#include "steps/pair.h"

/* What lifting may change in one gate's matrix. Files give their angles to about 1e-15. */
#define LIFT_TOLERANCE 1e-12

/* exp(i a (axes[0] . sigma) (axes[1] . sigma)), where `turn` is exp(i a) and |a| is at most pi / 4. Between
 * local gates, these are all the gates of operator-Schmidt rank 2: the controlled ones. */
typedef struct {
    Axis axes[2];
    Amplitude turn;
} Ising;

/* An Ising gate, and then a local gate on each qubit. */
typedef struct {
    Ising ising;
    Local after[2];
} Factored;

static inline double ising_strength(const Ising *ising) {
    return fabs(ising->turn[1]);
}

Pair pair_of_ising(const Ising *ising);

/* `target` on the second qubit, where the first has that value. */
Factored factor_controlled(bool value, Local target);
/* False if its rank is above 2. */
bool factor_pair(const Pair *pair, Factored *factored);
