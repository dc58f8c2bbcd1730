/* A block as a list of steps, fused and ordered once for all the paths that run it. */
#pragma once

#include "plan/step.h"

typedef struct {
    StepList steps;
    Arena arena;
    uint32_t clbits;
    uint64_t tag;
    size_t holders;
} Plan;

/* The plan has one holder. `first` says that no block comes before this one. */
Plan *plan_create(Worker *worker, const sq_block *block, uint32_t qubits, bool first);

static inline Plan *plan_hold(Plan *plan) {
    plan->holders++;
    return plan;
}

void plan_release(Plan *plan);
