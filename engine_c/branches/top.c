/* The heaviest branches: each share of the parts keeps its own best in a heap, and the heaps are then merged.
 */
#include "branches/view.h"

typedef struct {
    double weight;
    Amplitude amplitude;
    uint64_t *key;
} Candidate;

/* The worst candidate is on top. */
typedef struct {
    Candidate *items;
    uint64_t *keys; /* room for the candidates' keys */
    size_t count, capacity, words;
} Best;

typedef struct {
    const View *view;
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
    bool full = best->count == best->capacity;
    if (full ? !is_worse(&best->items[0], &candidate, best->words) : is_zero(candidate.amplitude)) return;
    uint64_t *key = full ? best->items[0].key : best->keys + best->count * best->words;
    copy_words(key, candidate.key, best->words);
    candidate.key = key;
    if (full) {
        replace_worst(best, candidate);
        return;
    }
    size_t at = best->count++;
    for (; at && is_worse(&candidate, &best->items[(at - 1) / 2], best->words); at = (at - 1) / 2)
        best->items[at] = best->items[(at - 1) / 2];
    best->items[at] = candidate;
}

static void search_share(Worker *worker, void *context, size_t share) {
    TopJob *job = context;
    const View *view = job->view;
    Best best = job->shares[share];
    /* A summary rounds the weights in its own way. */
    double margin = 1 + (worker->engine->options.single_precision ? 0x1p-20 : 0x1p-48);
    size_t end = share_start(view->parts, job->share_count, share + 1);
    for (size_t part = share_start(view->parts, job->share_count, share); part < end && keep_going(worker);
         part++) {
        if (best.count == best.capacity &&
            view->summarise(worker, view, part).heaviest * margin < best.items[0].weight)
            continue;
        Branches branches = view->read(worker, view, part);
        for (size_t i = 0; i < branches.count; i++)
            offer(&best,
                  (Candidate){weight(branches.amplitudes[i]), branches.amplitudes[i], key_at(&branches, i)});
    }
    job->shares[share] = best;
}

static void merge_shares(Worker *worker, const TopJob *job, Branches *top) {
    Best *best = &job->shares[0];
    for (size_t share = 1; share < job->share_count; share++)
        for (size_t i = 0; i < job->shares[share].count; i++)
            offer(best, job->shares[share].items[i]);
    top->count = best->count;
    while (best->count && (best->count % 4096 || keep_going(worker))) {
        size_t rank = --best->count;
        copy_words(key_at(top, rank), best->items[0].key, top->words);
        top->amplitudes[rank] = best->items[0].amplitude;
        replace_worst(best, best->items[rank]);
    }
}

bool view_top(Worker *worker, const View *view, Branches *top) {
    size_t wanted = top->count;
    if (!wanted) return true;
    size_t shares = larger(1, smaller(larger(2, worker->team_size), view->size / wanted / 4));
    TopJob job = {view, allocate(worker, shares, sizeof(Best)), shares};
    Candidate *items = allocate(worker, shares * wanted, sizeof *items);
    uint64_t *keys = allocate(worker, shares * wanted, view->words * sizeof *keys);
    if (!failed(worker)) {
        for (size_t i = 0; i < shares; i++)
            job.shares[i] =
                (Best){items + i * wanted, keys + i * wanted * view->words, 0, wanted, view->words};
        if (parallel_for(worker, shares, view->size, search_share, &job)) merge_shares(worker, &job, top);
    }
    memory_release(keys);
    memory_release(items);
    memory_release(job.shares);
    return !failed(worker);
}
