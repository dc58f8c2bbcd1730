#include "sparse/sparse.h"

#include <string.h>

bool sparse_init(Worker *worker, Sparse *state, size_t qubits) {
    *state = (Sparse){.words = words_for(qubits), .count = 1};
    Page *page = pages_add(worker, &state->pages, state->words);
    if (!page) return false;
    memset(page->branches.keys, 0, state->words * sizeof(uint64_t));
    page->branches.amplitudes[0] = AMPLITUDE_ONE;
    page->branches.count = 1;
    return true;
}

void sparse_release(Worker *worker, Sparse *state) {
    pages_release(worker, &state->pages);
    state->count = 0;
}

static Branches read_page(Worker *worker, const View *view, size_t part) {
    (void)worker;
    return ((const Sparse *)view->source)->pages.items[part]->branches;
}

View sparse_view(const Sparse *state) {
    return (View){state, state->pages.count, state->words, state->count, NULL, read_page, summarise_branches};
}
