/* All the shots of one job, and making room for them when memory is short. */
#pragma once

#include "paths/walker.h"

typedef struct {
    Engine engine;
    sq_job job;
    Plan *first_plan;
    Walker walker;
    Account account;
    Trace trace;
    atomic_uint_least64_t shots_done;
    atomic_uint_least64_t replays;
    double trajectories;     /* as plan_trajectories guesses */
    bool pool_outlived_path; /* so it may hold idle pages that other allocations need */
} Run;

static inline Worker *leader(Run *run) {
    return &run->engine.leader;
}

/* Builds a walker's current path again from the start, unless it is live. */
bool revive_path(Run *run, Walker *walker);
/* Returns whether any had a state. */
bool suspend_waiting(Run *run);

/* As sq_advance, sq_sample and sq_backtrack. */
bool run_advance(Run *run);
bool run_sample(Run *run);
bool run_backtrack(Run *run);
