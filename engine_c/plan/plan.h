/* A block as a list of steps, fused and ordered once for all the paths that run it. */
#pragma once

#include "plan/step.h"

typedef struct {
    StepList steps;
    Arena arena;
    uint32_t clbits;
    uint64_t tag;
    atomic_size_t holders;
} Plan;

/* The plan has one holder. `first` says that no block comes before this one. */
Plan *plan_create(Worker *worker, const sq_block *block, uint32_t qubits, bool first);

/* A plan for a whole program of which only counts are wanted, which measures each qubit as early as it can.
 * With `all_qubits` the counts are of the final qubits and not of the classical bits. NULL, without any
 * failure, if there is no useful one. `nanoseconds` gets a generous estimate of its cost. */
Plan *plan_create_early(Worker *worker, const sq_block *block, uint32_t qubits, bool all_qubits,
                        uint64_t shots, double *nanoseconds);

static inline Plan *plan_hold(Plan *plan) {
    plan->holders++;
    return plan;
}

void plan_release(Plan *plan);
