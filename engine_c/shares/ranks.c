#include "shares/ranks.h"

static const sq_ranks *ranks_of(const Worker *worker) {
    return &worker->engine->options.ranks;
}

static bool succeeded(Worker *worker, sq_status status) {
    return status == SQ_OK || fail(worker, status);
}

void *ranks_gather(Worker *worker, const void *own, size_t bytes) {
    const sq_ranks *ranks = ranks_of(worker);
    void *all = allocate(worker, ranks->count, bytes);
    if (!failed(worker) && succeeded(worker, ranks->gather(ranks->context, own, all, bytes))) return all;
    memory_release(all);
    return NULL;
}

bool ranks_exchange(Worker *worker, const sq_parcel *sent, const sq_parcel *received) {
    const sq_ranks *ranks = ranks_of(worker);
    return !failed(worker) && succeeded(worker, ranks->exchange(ranks->context, sent, received));
}

bool ranks_sum(Worker *worker, double *values, size_t count) {
    double *all = ranks_gather(worker, values, count * sizeof *values);
    for (size_t i = 0; all && i < count; i++) {
        values[i] = 0;
        for (size_t rank = 0; rank < rank_count(worker); rank++)
            values[i] += all[rank * count + i];
    }
    memory_release(all);
    return !failed(worker);
}

bool ranks_or(Worker *worker, uint64_t *words, size_t count) {
    uint64_t *all = ranks_gather(worker, words, count * sizeof *words);
    for (size_t i = 0; all && i < rank_count(worker) * count; i++)
        words[i % count] |= all[i];
    memory_release(all);
    return !failed(worker);
}

bool ranks_least(Worker *worker, size_t *value) {
    size_t *all = ranks_gather(worker, value, sizeof *value);
    for (size_t rank = 0; all && rank < rank_count(worker); rank++)
        *value = smaller(*value, all[rank]);
    memory_release(all);
    return !failed(worker);
}

bool ranks_may_retry(Worker *worker, const void *place, size_t bytes) {
    if (!is_distributed(worker)) return true;
    const sq_ranks *ranks = ranks_of(worker);
    return succeeded(worker, ranks->retry(ranks->context, place, bytes));
}
