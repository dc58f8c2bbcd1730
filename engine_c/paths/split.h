/* A random outcome splits a path's shots. One side goes on and the other waits. */
#pragma once

#include "paths/walker.h"

typedef struct Split {
    size_t place; /* under which the outcome is logged */
    double weights[2];
    bool singles_out; /* whether outcome 1 is that of exactly one shot, in place of a binomial share */
    /* If not, either outcome leaves the same state. NULL if it always does. */
    bool (*matters)(Walker *walker, const struct Split *split);
    /* Has the current path take the outcome, and `other`, unless it is NULL, the opposite. False if `other`
     * has not been given its state. */
    bool (*follow)(Walker *walker, const struct Split *split, bool outcome, Path *other);
    const Step *step; /* for those two */
    uint32_t subject;
} Split;

/* Draws the outcome, or replays it, and follows it. */
bool split_path(Walker *walker, const Split *split);
