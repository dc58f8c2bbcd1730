/* One thread's share of the shots: the path that it follows, those that wait, and what they have drawn. */
#pragma once

#include "shots/path.h"
#include "view/tally.h"

typedef LIST(Path) PathList;

typedef struct {
    Worker *worker;
    const sq_job *job;
    Path current;
    PathList waiting;
    StepList batch; /* gates on their way to the state */
    Tally tally;
    uint64_t *outcome;    /* room for one */
    bool fair;            /* whether to follow one shot drawn from them all, rather than the fewest shots */
    uint64_t tag, record; /* where work is going on */
} Walker;

/* Either way the walker needs walker_release. */
bool walker_init(Walker *walker, Worker *worker, const sq_job *job);
void walker_drop_paths(Walker *walker);
void walker_release(Walker *walker);

/* Runs the current path, which is live, to the end of its plan. */
bool walk_path(Walker *walker);
/* Carries out the measurement or reset at the current path's position, and moves past it. */
bool measure_step(Walker *walker, const Step *step, uint32_t qubit);
/* Draws the current path's shots into the tally. */
bool walker_sample(Walker *walker);
/* Makes the latest waiting path current, if there is one. */
bool walker_backtrack(Walker *walker);
