/* How large a plan's largest factor is set to become, going by the gates that nothing undoes. */
#pragma once

#include "plan/plan.h"

/* Sizes are base-2 logarithms of a number of branches. */
typedef struct {
    size_t bits_so_far;
    size_t bits_ahead; /* the first size that is over the limit, or 0 */
} Outlook;

/* Looks no further than the first step whose effect cannot be told. */
Outlook plan_outlook(Worker *worker, const Plan *plan, uint32_t qubits, size_t position, size_t most_bits);
