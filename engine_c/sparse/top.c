/* The heaviest branches: each share of the pages keeps its own best in a heap, and the heaps are then merged.
 */
#include "platform/parallel.h"
#include "sparse/sparse.h"

typedef struct {
    double weight;
    const uint64_t *key;
    const Amplitude *amplitude;
} Candidate;

/* The worst candidate is on top. */
typedef struct {
    Candidate *items;
    size_t count, capacity, words;
} Best;

typedef struct {
    const Sparse *state;
    Best *shares;
    size_t share_count;
} TopJob;

static bool is_worse(const Candidate *a, const Candidate *b, size_t words) {
    if (a->weight != b->weight) return a->weight < b->weight;
    while (--words && a->key[words] == b->key[words]) {
    }
    return a->key[words] > b->key[words];
}

static void replace_worst(Best *best, Candidate candidate) {
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < best->count; at = child) {
        child +=
            child + 1 < best->count && is_worse(&best->items[child + 1], &best->items[child], best->words);
        if (!is_worse(&best->items[child], &candidate, best->words)) break;
        best->items[at] = best->items[child];
    }
    best->items[at] = candidate;
}

static inline void offer(Best *best, Candidate candidate) {
    if (best->count == best->capacity) {
        if (is_worse(&best->items[0], &candidate, best->words)) replace_worst(best, candidate);
        return;
    }
    size_t at = best->count++;
    for (; at && is_worse(&candidate, &best->items[(at - 1) / 2], best->words); at = (at - 1) / 2)
        best->items[at] = best->items[(at - 1) / 2];
    best->items[at] = candidate;
}

static void search_share(Worker *worker, void *context, size_t share) {
    TopJob *job = context;
    const PageList *pages = &job->state->pages;
    Best best = job->shares[share];
    size_t end = share_start(pages->count, job->share_count, share + 1);
    for (size_t p = share_start(pages->count, job->share_count, share); p < end && keep_going(worker); p++) {
        const Branches *page = &pages->items[p]->branches;
        for (size_t i = 0; i < page->count; i++)
            offer(&best, (Candidate){weight(page->amplitudes[i]), key_at(page, i), &page->amplitudes[i]});
    }
    job->shares[share] = best;
}

static void merge_shares(Worker *worker, const TopJob *job, const Branches *top) {
    Best *best = &job->shares[0];
    for (size_t share = 1; share < job->share_count; share++)
        for (size_t i = 0; i < job->shares[share].count; i++)
            offer(best, job->shares[share].items[i]);
    while (best->count && (best->count % 4096 || keep_going(worker))) {
        size_t rank = --best->count;
        copy_words(key_at(top, rank), best->items[0].key, top->words);
        top->amplitudes[rank] = *best->items[0].amplitude;
        replace_worst(best, best->items[rank]);
    }
}

bool sparse_top(Worker *worker, const Sparse *state, const Branches *top) {
    if (!top->count) return true;
    size_t shares = larger(1, smaller(worker->team_size, state->count / top->count / 4));
    TopJob job = {state, allocate(worker, shares, sizeof(Best)), shares};
    Candidate *room = allocate(worker, shares * top->count, sizeof *room);
    if (!failed(worker)) {
        for (size_t i = 0; i < shares; i++)
            job.shares[i] = (Best){room + i * top->count, 0, top->count, state->words};
        if (parallel_for(worker, shares, state->count, search_share, &job)) merge_shares(worker, &job, top);
    }
    memory_release(room);
    memory_release(job.shares);
    return !failed(worker);
}
