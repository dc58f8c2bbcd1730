/* What the ranks of a distributed run work out together. Every rank makes the same calls in the same order.
 * One that has failed makes no more, and the others then fail at their next. */
#pragma once

#include "platform/engine.h"

static inline size_t rank_count(const Worker *worker) {
    return worker->engine->options.ranks.count;
}

static inline size_t own_rank(const Worker *worker) {
    return worker->engine->options.ranks.own;
}

static inline bool is_distributed(const Worker *worker) {
    return rank_count(worker) > 1;
}

/* Every rank's `bytes` in the order of the ranks, for the caller to release; NULL on failure. */
void *ranks_gather(Worker *worker, const void *own, size_t bytes);
/* Each has a parcel for every rank. */
bool ranks_exchange(Worker *worker, const sq_parcel *sent, const sq_parcel *received);

/* These replace each value by its total over the ranks. All get the same digits, and so stay in step. */
bool ranks_sum(Worker *worker, double *values, size_t count);
bool ranks_or(Worker *worker, uint64_t *words, size_t count);
bool ranks_least(Worker *worker, size_t *value);

/* After a shortage of memory: whether every rank has stopped at the same place, and so may start again. */
bool ranks_may_retry(Worker *worker, const void *place, size_t bytes);
