/* Passes that look at the keys alone. */
#include "sparse/spans.h"

typedef struct {
    const Sparse *state;
    _Atomic uint64_t *varying;
} VaryingJob;

static void find_varying(Worker *worker, void *context, size_t index) {
    (void)worker;
    const VaryingJob *job = context;
    const uint64_t *first = job->state->pages.items[0]->branches.keys;
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++) {
        const Branches *branches = &(*page)->branches;
        for (size_t w = 0; w < branches->words; w++) {
            uint64_t seen = atomic_load_explicit(&job->varying[w], memory_order_relaxed), differing = seen;
            for (size_t i = 0; ~seen && i < branches->count; i++)
                differing |= key_at(branches, i)[w] ^ first[w];
            if (differing != seen) job->varying[w] |= differing;
        }
    }
}

bool sparse_varying(Worker *worker, const Sparse *state, uint64_t *varying) {
    return for_each_span(worker, state, find_varying, &(VaryingJob){state, (_Atomic uint64_t *)varying});
}

typedef struct {
    Sparse *state;
    const uint64_t *mask;
} FlipJob;

static void flip_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    const FlipJob *job = context;
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++) {
        Branches branches = (*page)->branches;
        for (size_t w = 0; w < branches.words; w++)
            for (uint64_t i = 0, mask = job->mask[w]; mask && i < branches.count; i++)
                key_at(&branches, i)[w] ^= mask;
    }
}

bool sparse_flip(Worker *worker, Sparse *state, const uint64_t *mask) {
    return for_each_span(worker, state, flip_span, &(FlipJob){state, mask});
}
