/* Passes that write a new set of branches: from another form of state, and as a product. */
#include "sparse/sparse.h"

typedef struct {
    const View *view;
    const Branches *other; /* NULL to copy */
    PageList *source;      /* whose pages are released once read, or NULL */
    size_t shares;         /* of `other`, for each part of the view */
    PageList *outputs;     /* for each span */
} BuildJob;

/* A list's last page, or a new one if that is full. */
static Branches *open_page(Worker *worker, PageList *pages, size_t words) {
    Page *last = pages->count ? pages->items[pages->count - 1] : NULL;
    if (!last || last->branches.count == PAGE_BRANCHES) last = pages_add(worker, pages, words);
    return last ? &last->branches : NULL;
}

SPECIALISED void write_products(Worker *worker, PageList *output, const Branches *from, size_t words,
                                const uint64_t *key, Amplitude factor) {
    for (size_t i = 0; i < from->count;) {
        if (is_zero(multiply(from->amplitudes[i], factor))) {
            i++;
            continue;
        }
        Branches *page = open_page(worker, output, words);
        if (!page) return;
        size_t count = page->count;
        for (size_t end = smaller(from->count, i + PAGE_BRANCHES - count); i < end; i++) {
            Amplitude product = page->amplitudes[count] = multiply(from->amplitudes[i], factor);
            for (size_t w = 0; w < words; w++)
                page->keys[count * words + w] = from->keys[i * words + w] | (key ? key[w] : 0);
            count += magnitude(product) > 0;
        }
        page->count = count;
    }
}

static void build_span(Worker *worker, void *context, size_t span) {
    const BuildJob *job = context;
    size_t pieces = job->view->parts * job->shares, words = job->view->words;
    for (size_t piece = span_start(pieces, span); piece < span_start(pieces, span + 1) && keep_going(worker);
         piece++) {
        size_t part = piece / job->shares, share = piece % job->shares;
        Branches from = job->view->read(worker, job->view, part);
        if (!job->other) {
            write_products(worker, &job->outputs[span], &from, words, NULL, AMPLITUDE_ONE);
            continue;
        }
        size_t end = share_start(job->other->count, job->shares, share + 1);
        for (size_t i = share_start(job->other->count, job->shares, share); i < end; i++)
            write_products(worker, &job->outputs[span], &from, words, key_at(job->other, i),
                           job->other->amplitudes[i]);
        if (job->shares == 1) page_release(worker, &job->source->items[part]);
    }
}

static bool build(Worker *worker, Sparse *state, BuildJob *job, size_t branches) {
    size_t spans = spans_of(job->view->parts * job->shares);
    *state = (Sparse){.words = job->view->words};
    if (!(job->outputs = allocate_zeroed(worker, spans, sizeof(PageList)))) return false;
    parallel_for(worker, spans, 2 * branches, build_span, job);
    if (pages_collect(worker, &state->pages, job->outputs, spans))
        state->count = pages_branch_count(&state->pages);
    memory_release(job->outputs);
    return !failed(worker);
}

bool sparse_from_view(Worker *worker, Sparse *state, const View *view) {
    return build(worker, state, &(BuildJob){.view = view, .shares = 1}, view->size);
}

bool sparse_multiply(Worker *worker, Sparse *state, const Branches *other) {
    Sparse source = *state;
    View view = sparse_view(&source);
    /* With many others the source is small beside the result, and its pages alone would be too few tasks. */
    BuildJob job = {&view, other, &source.pages, divide_up(other->count, 16), NULL};
    build(worker, state, &job, source.count * other->count);
    sparse_release(worker, &source);
    return !failed(worker);
}

typedef struct {
    const Sparse *original;
    Sparse *copy;
} CopyJob;

static void copy_page(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    const CopyJob *job = context;
    Page *page = job->copy->pages.items[part] = page_create(worker, job->copy->words);
    if (page) branches_append(&page->branches, &job->original->pages.items[part]->branches);
}

bool sparse_copy(Worker *worker, Sparse *copy, const Sparse *state) {
    size_t pages = state->pages.count;
    *copy = (Sparse){{allocate_zeroed(worker, pages, sizeof(Page *)), 0, pages}, state->words, state->count};
    if (!copy->pages.items) return false;
    copy->pages.count = pages;
    View view = sparse_view(state);
    return for_each_part(worker, &view, copy_page, &(CopyJob){state, copy});
}
