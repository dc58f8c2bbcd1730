/* What is done to a path, for a state that is held as it is, in a frame, or as a density matrix. */
#pragma once

#include "paths/walker.h"

typedef struct {
    /* Runs the walker's current path to the end of its plan. */
    bool (*walk)(Walker *walker);
    /* Draws its final measurements, and ends its shots. A failure changes nothing. */
    bool (*sample)(Walker *walker);
    /* As sq_distribution, into an empty tally that has its limit. The rows need not be distinct. */
    bool (*distribution)(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows);
    /* As the public calls. */
    bool (*branch_counts)(Worker *worker, Path *path, uint64_t *counts, size_t *count);
    bool (*marginals)(Worker *worker, Path *path, double *probabilities);
    bool (*expectations)(Worker *worker, Path *path, const sq_products *products, double *values);
} Follower;

const Follower *follower(const Worker *worker);
