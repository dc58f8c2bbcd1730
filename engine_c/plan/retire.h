/* Orders steps so that few qubits are in superposition at once. */
#pragma once

#include "plan/wires.h"

/* For steps that have been trimmed to their light cone. Returns the estimated nanoseconds for all the shots,
 * which are infinite if no order was found in reasonable time. */
double order_for_retirement(Worker *worker, StepList *steps, Wire *wires, uint32_t qubits, double shots);
