/* One job. */
#pragma once

#include "shots/walker.h"

struct sq_simulation {
    Engine engine;
    sq_job job;
    Plan *first_plan;
    Walker walker;
    Trace trace;
    atomic_uint_least64_t shots_done;
    uint64_t replays;
    bool pool_outlived_path; /* so it may hold idle pages that other allocations need */
};

static inline Worker *leader(sq_simulation *simulation) {
    return &simulation->engine.leader;
}

/* Drops every path, and starts the first one anew. */
void start_over(sq_simulation *simulation);

/* Whether the waiting paths are many, and small enough for each thread to take its own. */
bool paths_suit_threads(const sq_simulation *simulation);
/* Advances and samples all the waiting paths, each of which is live and in the program's last block. */
bool finish_on_threads(sq_simulation *simulation);
