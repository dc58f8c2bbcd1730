/* Cuts a state's pages into consecutive spans for a parallel loop. The cuts depend on the state alone, so
 * adding up the spans' results in order gives the same digits on any number of threads. */
#pragma once

#include "platform/parallel.h"
#include "sparse/sparse.h"

enum {
    MAX_SPANS = 256,
    LEAST_SPAN_PAGES = 16,
};

typedef struct {
    Page **first, **end;
} Span;

static inline size_t span_count(const Sparse *state) {
    return smaller(MAX_SPANS, divide_up(state->pages.count, LEAST_SPAN_PAGES));
}

static inline Span span_at(const Sparse *state, size_t index) {
    const PageList *pages = &state->pages;
    return (Span){pages->items + share_start(pages->count, span_count(state), index),
                  pages->items + share_start(pages->count, span_count(state), index + 1)};
}

static inline bool for_each_span(Worker *worker, const Sparse *state, Task *task, void *job) {
    return parallel_for(worker, span_count(state), state->count * state->words, task, job);
}
