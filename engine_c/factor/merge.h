#pragma once

#include "forms/form.h"

/* Takes in the qubits of another factor, which is the smaller. Neither has anything waiting. `positions` gets
 * the new position for each of the other's. */
bool factor_merge(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions);
