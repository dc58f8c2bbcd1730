/* Measuring one qubit. */
#include "sparse/spans.h"

typedef struct {
    const Sparse *state;
    uint32_t qubit;
    Amplitude sums[MAX_SPANS]; /* used as plain pairs: the weights at 0 and at 1 */
} WeighJob;

static void weigh_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    WeighJob *job = context;
    static const Amplitude sides[2] = {{1, 0}, {0, 1}};
    Span span = span_at(job->state, index);
    Amplitude total = AMPLITUDE_ZERO;
    for (Page **page = span.first; page < span.end; page++) {
        const Branches *branches = &(*page)->branches;
        Amplitude sum = AMPLITUDE_ZERO;
        for (size_t i = 0; i < branches->count; i++)
            sum += sides[get_bit(key_at(branches, i), job->qubit)] * weight(branches->amplitudes[i]);
        total += sum;
    }
    job->sums[index] = total;
}

bool sparse_weigh(Worker *worker, const Sparse *state, uint32_t qubit, double *weights) {
    WeighJob job;
    job.state = state;
    job.qubit = qubit;
    if (!for_each_span(worker, state, weigh_span, &job)) return false;
    weights[0] = weights[1] = 0;
    for (size_t i = 0; i < span_count(state); i++) {
        weights[0] += job.sums[i][0];
        weights[1] += job.sums[i][1];
    }
    return true;
}

typedef struct {
    Sparse *state;
    uint32_t qubit;
    double scales[2];
    PageList *outputs[2]; /* for each side, a list for each span; NULL for a side that is dropped */
} CollapseJob;

/* Packs one side's branches into `packed`, which has room for a page. */
static void pack_side(const CollapseJob *job, const Branches *page, bool side, Branches *packed) {
    size_t count = 0, words = page->words;
    for (size_t i = 0; i < page->count; i++) {
        copy_words(packed->keys + count * words, key_at(page, i), words);
        packed->amplitudes[count] = page->amplitudes[i] * job->scales[side];
        count += get_bit(key_at(page, i), job->qubit) == side;
    }
    packed->count = count;
}

static void collapse_span(Worker *worker, void *context, size_t index) {
    CollapseJob *job = context;
    size_t words = job->state->words, room = smaller(job->state->count, PAGE_BRANCHES);
    Branches packed = {scratch(worker, SCRATCH_BUCKET_KEYS, room * words * sizeof(uint64_t), 0),
                       scratch(worker, SCRATCH_BUCKET_AMPLITUDES, room * sizeof(Amplitude), 0), 0, words};
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end && !failed(worker); page++) {
        for (int side = 0; side < 2; side++) {
            if (!job->outputs[side]) continue;
            pack_side(job, &(*page)->branches, side, &packed);
            pages_write(worker, &job->outputs[side][index], &packed, 0);
        }
        page_release(worker, page);
    }
}

static void collect_side(Worker *worker, Sparse *side, size_t words, PageList *lists, size_t count) {
    *side = (Sparse){.words = words};
    if (lists && pages_collect(worker, &side->pages, lists, count))
        side->count = pages_branch_count(&side->pages);
    memory_release(lists);
}

bool sparse_collapse(Worker *worker, Sparse *state, uint32_t qubit, bool outcome, const double *weights,
                     Sparse *other) {
    size_t spans = span_count(state);
    CollapseJob job = {
        .state = state, .qubit = qubit, .scales = {1 / sqrt(weights[0]), 1 / sqrt(weights[1])}};
    job.outputs[outcome] = allocate_zeroed(worker, spans, sizeof(PageList));
    if (other) job.outputs[!outcome] = allocate_zeroed(worker, spans, sizeof(PageList));
    if (!failed(worker)) for_each_span(worker, state, collapse_span, &job);
    sparse_release(worker, state);
    collect_side(worker, state, state->words, job.outputs[outcome], spans);
    if (other) collect_side(worker, other, state->words, job.outputs[!outcome], spans);
    return !failed(worker);
}
