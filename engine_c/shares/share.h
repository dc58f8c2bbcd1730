/* A set of branches in a distributed run. While it is small every rank holds it whole, and nothing is sent.
 * Once it is large it is *spread*: each rank holds a share, which may be empty.
 *
 * Every rank makes the same calls, and gets the same results. */
#pragma once

#include "shares/ranks.h"
#include "sparse/sparse.h"

/* A zeroed one describes a state that is whole. */
typedef struct {
    uint64_t *together; /* see together.h */
    size_t elsewhere;   /* branches on the other ranks */
    size_t largest;     /* of the shares */
} Share;

static inline bool is_spread(const Share *share) {
    return share->together;
}

bool share_copy(Worker *worker, Share *copy, const Share *share, size_t words);
void share_release(Share *share);

/* As sparse_apply, which it is in a run that is not distributed. */
size_t share_apply(Worker *worker, Share *share, Sparse *state, const Step *steps, size_t count);
/* After anything else has changed the number of branches. A state that is small again becomes whole. */
bool share_recount(Worker *worker, Share *share, Sparse *state);

/* Whether any two branches that differ in just the qubits of `flips` are on one rank, and making them so. */
bool share_has_pairs(const Share *share, const uint64_t *flips, size_t words);
bool share_pair_up(Worker *worker, Share *share, Sparse *state, const uint64_t *flips);

/* Turns sums over this rank's branches into sums over the state. */
static inline bool share_sum(Worker *worker, const Share *share, double *sums, size_t count) {
    return !is_spread(share) || ranks_sum(worker, sums, count);
}

/* As view_top and sampler_draw, for the state of which the view shows this rank's branches. */
bool share_top(Worker *worker, const Share *share, const View *view, Branches *top);
void share_draw(const Share *share, Sampler *sampler, uint64_t shots, Random *random, Sampled *sampled,
                void *context);
