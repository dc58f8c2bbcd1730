#pragma once

#include "paths/walker.h"

/* The weights of a qubit's values. It counts the cost of the collapse that follows. */
bool weigh_outcomes(Worker *worker, State *state, uint32_t qubit, double *weights);
/* Carries out the measurement or reset that the current path stands at, on that qubit, and moves past it. */
bool measure_step(Walker *walker, const Step *step, uint32_t qubit);
