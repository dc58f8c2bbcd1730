#include "sparse/split.h"

#include "sparse/spans.h"

typedef struct {
    Sparse *state;
    uint64_t *mask, *wanted; /* keys: the qubits that the literals test, and their values */
    atomic_size_t matches;
    PageList *outputs; /* for each span what stays, and then for each span what is taken */
} SplitJob;

SPECIALISED bool matches(const uint64_t *key, size_t words, const uint64_t *mask, const uint64_t *wanted) {
    uint64_t difference = 0;
    for (size_t w = 0; w < words; w++)
        difference |= (key[w] & mask[w]) ^ wanted[w];
    return !difference;
}

SPECIALISED size_t count_matches(const SplitJob *job, const Branches *page, size_t words) {
    size_t count = 0;
    for (size_t i = 0; i < page->count; i++)
        count += matches(page->keys + i * words, words, job->mask, job->wanted);
    return count;
}

static void count_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    SplitJob *job = context;
    size_t count = 0, words = job->state->words;
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++)
        count += words == 1 ? count_matches(job, &(*page)->branches, 1)
                            : count_matches(job, &(*page)->branches, words);
    job->matches += count;
}

/* Each branch is written to both sides and kept by one, since its side cannot be predicted. */
SPECIALISED void sift(const SplitJob *job, Branches *page, size_t words, Branches *taken) {
    const Branches from = *page, to = *taken;
    const uint64_t *restrict mask = job->mask, *restrict wanted = job->wanted;
    size_t moved = 0;
    for (size_t i = 0; i < from.count; i++) {
        bool match = matches(from.keys + i * words, words, mask, wanted);
        to.amplitudes[moved] = from.amplitudes[i - moved] = from.amplitudes[i];
        for (size_t w = 0; w < words; w++)
            to.keys[moved * words + w] = from.keys[(i - moved) * words + w] = from.keys[i * words + w];
        moved += match;
    }
    page->count -= moved;
    taken->count = moved;
}

/* Both sides are packed into new pages, so that repeated splits leave no more pages part full than one. */
static void split_span(Worker *worker, void *context, size_t index) {
    SplitJob *job = context;
    size_t words = job->state->words;
    Page *taken = page_create(worker, words);
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end && !failed(worker); page++) {
        if (words == 1)
            sift(job, &(*page)->branches, 1, &taken->branches);
        else
            sift(job, &(*page)->branches, words, &taken->branches);
        pages_write(worker, &job->outputs[index], &(*page)->branches, 0);
        pages_write(worker, &job->outputs[span_count(job->state) + index], &taken->branches, 0);
        page_release(worker, page);
    }
    page_release(worker, &taken);
}

static void split_pages(Worker *worker, SplitJob *job, Sparse *taken) {
    Sparse *state = job->state;
    size_t spans = span_count(state);
    if (!(job->outputs = allocate_zeroed(worker, 2 * spans, sizeof(PageList)))) return;
    for_each_span(worker, state, split_span, job);
    pages_release(worker, &state->pages);
    pages_collect(worker, &state->pages, job->outputs, spans);
    pages_collect(worker, &taken->pages, job->outputs + spans, spans);
    taken->count = job->matches;
    state->count -= taken->count;
    memory_release(job->outputs);
}

bool sparse_split(Worker *worker, Sparse *state, const uint32_t *literals, size_t count, Sparse *taken) {
    *taken = (Sparse){.words = state->words};
    SplitJob job = {.state = state, .mask = allocate_zeroed(worker, 2 * state->words, sizeof(uint64_t))};
    if (!job.mask) return false;
    job.wanted = job.mask + state->words;
    for (size_t i = 0; i < count; i++) {
        set_bit(job.mask, literal_index(literals[i]), true);
        set_bit(job.wanted, literal_index(literals[i]), literal_value(literals[i]));
    }
    if (for_each_span(worker, state, count_span, &job) && job.matches) {
        if (job.matches == state->count)
            sparse_merge(worker, taken, state);
        else
            split_pages(worker, &job, taken);
    }
    memory_release(job.mask);
    return !failed(worker);
}

bool sparse_merge(Worker *worker, Sparse *state, Sparse *taken) {
    state->count += taken->count;
    taken->count = 0;
    return pages_collect(worker, &state->pages, &taken->pages, 1);
}
