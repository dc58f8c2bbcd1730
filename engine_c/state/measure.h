/* Measuring one qubit as it is stored, with no Hadamard pending. */
#pragma once

#include "state/state.h"

/* The weights of the qubit's two values. */
bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights);
/* After state_weigh, leaves the state for `outcome`, and that for the opposite in `other` unless it is NULL.
 */
bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other);
/* Whether a qubit that has a factor is known to be entangled with no other, to within rounding. With
 * `thorough` that may take passes over the factor. */
bool state_is_unentangled(Worker *worker, State *state, uint32_t qubit, bool thorough);
