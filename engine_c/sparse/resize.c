/* Changes the length of a state's keys. */
#include <string.h>

#include "sparse/spans.h"

typedef struct {
    Sparse *state;
    size_t words;
} ResizeJob;

static void resize_span(Worker *worker, void *context, size_t index) {
    const ResizeJob *job = context;
    size_t kept = smaller(job->words, job->state->words);
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++) {
        Page *resized = page_create(worker, job->words);
        if (!resized) return;
        const Branches *from = &(*page)->branches;
        Branches *to = &resized->branches;
        to->count = from->count;
        memcpy(to->amplitudes, from->amplitudes, from->count * sizeof(Amplitude));
        memset(to->keys, 0, to->count * to->words * sizeof(uint64_t));
        for (size_t i = 0; i < from->count; i++)
            copy_words(key_at(to, i), key_at(from, i), kept);
        page_release(worker, page);
        *page = resized;
    }
}

bool sparse_resize(Worker *worker, Sparse *state, size_t words) {
    if (words == state->words) return !failed(worker);
    for_each_span(worker, state, resize_span, &(ResizeJob){state, words});
    if (state->count >= TRIM_BRANCHES) trim_pool(worker);
    state->words = words;
    return !failed(worker);
}
