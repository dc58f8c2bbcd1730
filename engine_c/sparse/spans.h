/* A state's pages in the spans of view.h. */
#pragma once

#include "sparse/sparse.h"

typedef struct {
    Page **first, **end;
} Span;

static inline size_t span_count(const Sparse *state) {
    return spans_of(state->pages.count);
}

static inline Span span_at(const Sparse *state, size_t index) {
    const PageList *pages = &state->pages;
    return (Span){pages->items + span_start(pages->count, index),
                  pages->items + span_start(pages->count, index + 1)};
}

static inline bool for_each_span(Worker *worker, const Sparse *state, Task *task, void *job) {
    return parallel_for(worker, span_count(state), state->count * state->words, task, job);
}
