#include "paths/follower.h"

#include "frame/queries.h"
#include "paths/frame_sample.h"
#include "paths/frame_walk.h"
#include "paths/sample.h"
#include "paths/walk.h"
#include "state/queries.h"

static bool branch_counts(Worker *worker, Path *path, uint64_t *counts, size_t *count) {
    return state_verify(worker, &path->state, counts, count);
}

static bool marginals(Worker *worker, Path *path, double *probabilities) {
    return state_marginals(worker, &path->state, probabilities);
}

static bool expectations(Worker *worker, Path *path, const sq_products *products, double *values) {
    return state_expectations(worker, &path->state, products, values);
}

/* The core's branches are not the state's. */
static bool branch_counts_in_frame(Worker *worker, Path *path, uint64_t *counts, size_t *count) {
    if (!branch_counts(worker, path, counts, count)) return false;
    counts[(*count)++] = 0;
    return true;
}

static bool marginals_in_frame(Worker *worker, Path *path, double *probabilities) {
    return frame_marginals(worker, &path->frame, &path->state, probabilities);
}

static bool expectations_in_frame(Worker *worker, Path *path, const sq_products *products, double *values) {
    return frame_expectations(worker, &path->frame, &path->state, products, values);
}

const Follower *follower(const Worker *worker) {
    static const Follower plain = {walk_path, sample_path, branch_counts, marginals, expectations};
    static const Follower framed = {walk_path_in_frame, sample_path_in_frame, branch_counts_in_frame,
                                    marginals_in_frame, expectations_in_frame};
    return holds_frame(worker) ? &framed : &plain;
}
