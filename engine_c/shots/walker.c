#include "shots/walker.h"

bool walker_init(Walker *walker, Worker *worker, const sq_job *job) {
    *walker = (Walker){
        .worker = worker, .job = job, .tally.words = words_for(job->shown ? job->shown_count : job->qubits)};
    return (walker->outcome = allocate_zeroed(worker, walker->tally.words, sizeof(uint64_t)));
}

void walker_drop_paths(Walker *walker) {
    path_release(walker->worker, &walker->current);
    while (walker->waiting.count)
        path_release(walker->worker, &walker->waiting.items[--walker->waiting.count]);
}

void walker_release(Walker *walker) {
    walker_drop_paths(walker);
    LIST_RELEASE(walker->waiting);
    LIST_RELEASE(walker->batch);
    tally_release(&walker->tally);
    memory_release(walker->outcome);
}

static void tally_branch(void *context, const uint64_t *key, uint64_t shots) {
    Walker *walker = context;
    const sq_job *job = walker->job;
    for (size_t i = 0; job->shown && i < job->shown_count; i++) {
        uint32_t bit = path_bit(&walker->current, job->shown[i]);
        set_bit(walker->outcome, i, bit >= DEFERRED ? get_bit(key, bit - DEFERRED) : bit);
    }
    tally_add(walker->worker, &walker->tally, job->shown ? walker->outcome : key, shots);
}

bool walker_sample(Walker *walker) {
    Path *path = &walker->current;
    const uint64_t *wanted = walker->job->shown ? path->deferred_qubits : NULL;
    if (state_unframe(walker->worker, &path->state))
        state_sample(walker->worker, &path->state, wanted, path->shots, &path->random, tally_branch, walker);
    path->shots = 0;
    return !failed(walker->worker);
}

bool walker_backtrack(Walker *walker) {
    if (!walker->waiting.count) return false;
    path_release(walker->worker, &walker->current);
    walker->current = walker->waiting.items[--walker->waiting.count];
    walker->fair = false;
    walker->worker->trace = NULL;
    return true;
}
