/* One job: its paths, followed depth first, and its tally. */
#pragma once

#include "shots/path.h"
#include "shots/tally.h"

struct sq_simulation {
    Engine engine;
    sq_job job;
    Plan *first_plan;
    Path current;
    LIST(Path) waiting;
    StepList batch; /* gates on their way to the state */
    Tally tally;
    uint64_t *outcome; /* room for one */

    bool on_first_path;
    Trace trace;
    uint64_t shots_done;
    uint64_t replays;
    uint64_t tag, record; /* where work is going on */
};

static inline Worker *leader(sq_simulation *simulation) {
    return &simulation->engine.leader;
}

/* Runs the current path, which is live, to the end of its plan. */
bool walk_path(sq_simulation *simulation);

/* Carries out the measurement or reset at the current path's position, and moves past it. */
bool measure_step(sq_simulation *simulation, const Step *step, uint32_t qubit);
