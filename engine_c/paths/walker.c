#include "paths/walker.h"

void walker_init(Walker *walker, const sq_job *job, Account *account) {
    *walker = (Walker){.job = job, .account = account, .tally.words = words_for(outcome_bits(job))};
}

static bool review(void *context) {
    Walker *walker = context;
    return account_review(walker->account, walker->worker, &walker->current);
}

void walker_employ(Walker *walker, Worker *worker) {
    walker->worker = worker;
    worker->meter = (Meter){.review = review, .context = walker};
}

void walker_release(Walker *walker) {
    path_release(walker->worker, &walker->current);
    while (walker->waiting.count)
        path_release(walker->worker, &walker->waiting.items[--walker->waiting.count]);
    LIST_RELEASE(walker->waiting);
    LIST_RELEASE(walker->batch);
    tally_release(&walker->tally);
    spread_release(&walker->spread);
}

bool walker_backtrack(Walker *walker) {
    if (!walker->waiting.count) return false;
    walker_book(walker);
    path_release(walker->worker, &walker->current);
    walker->current = walker->waiting.items[--walker->waiting.count];
    walker->fair = false;
    walker->worker->trace = NULL;
    if (walker->account->on_first_path) walker->account->on_first_path = false;
    walker_book(walker);
    return true;
}

uint32_t *list_outcome_bits(const Walker *walker, const uint32_t *qubits, size_t count) {
    const uint32_t *shown = walker->job->shown;
    uint32_t *bits = allocate(walker->worker, count, sizeof *bits);
    for (uint32_t i = 0; bits && i < count; i++)
        bits[i] = qubits ? DEFERRED + qubits[i] : shown ? path_bit(&walker->current, shown[i]) : DEFERRED + i;
    return bits;
}
