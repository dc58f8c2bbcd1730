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

/* A core's branches are not the state's, and a density matrix has none. */
static bool no_branch_counts(Worker *worker, Path *path, uint64_t *counts, size_t *count) {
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

static bool mixed_marginals(Worker *worker, Path *path, double *probabilities) {
    return density_marginals(worker, &path->density, probabilities);
}

static bool mixed_expectations(Worker *worker, Path *path, const sq_products *products, double *values) {
    return density_expectations(worker, &path->density, products, values);
}

const Follower *follower(const Worker *worker) {
    static const Follower plain = {walk_path,     sample_path, path_distribution,
                                   branch_counts, marginals,   expectations};
    static const Follower framed = {walk_path_in_frame, sample_path_in_frame, path_distribution_in_frame,
                                    no_branch_counts,   marginals_in_frame,   expectations_in_frame};
    static const Follower mixed = {walk_path,        sample_path,     path_distribution,
                                   no_branch_counts, mixed_marginals, mixed_expectations};
    return holds_frame(worker) ? &framed : holds_density(worker) ? &mixed : &plain;
}
