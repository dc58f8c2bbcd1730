/* A block as a list of steps, rewritten once for all the paths that run it. */
#pragma once

#include "plan/channels.h"

typedef struct {
    StepList steps;
    StepList final_flips; /* for the sampled bits to take */
    StepList postponed;   /* to the next block */
    MisreadList misreads; /* for the sampled bits to take, after the flips */
    Arena arena;
    Channels *channels; /* those of the job's first plan, which outlasts the others */
    Channels own_channels;
    uint32_t clbits;
    bool continues;
    uint64_t tag;
    atomic_size_t holders;
} Plan;

/* The plan has one holder. `previous` is that of the block before, or NULL. */
Plan *plan_create(Worker *worker, const sq_job *job, const sq_block *block, const Plan *previous);

static inline Plan *plan_hold(Plan *plan) {
    plan->holders++;
    return plan;
}

void plan_release(Plan *plan);

/* Roughly how much of its work comes before that step. */
double plan_fraction(const Plan *plan, sq_holding holding, size_t position);
/* A guess at how many paths its noise makes of that many shots, counting each by the part that is its own. */
double plan_trajectories(const Plan *plan, uint64_t shots);
