#pragma once

#include "state/state.h"

/* Applies gates and resets, and returns how many. It stops before a reset whose qubit is not 0, and on
 * failure near the step that failed. */
size_t state_apply(Worker *worker, State *state, const Step *steps, size_t count);
