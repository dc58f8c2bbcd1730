/* A product takes |k> to i^(its Ys) (-1)^(k . signs) |k ^ flips>. So its expectation is a signed sum of the
 * overlaps conj(a[k ^ flips]) a[k], and the products with the same flips share one pass to find those. */
#include "factor/paulis.h"

#include <stdlib.h>
#include <string.h>

#include "factor/lookup.h"

enum {
    LARGEST_GROUP = 1024, /* bounds the memory for partial sums */
};

typedef struct {
    Factor *factor;
    View view;
    Lookup lookup; /* of a sparse factor, once a product flips anything */
    Pauli *group;
    size_t count;
    double *sums; /* for each span, one for each product of the group */
} Job;

/* The bits of a small or dense factor's index that stand for a set of positions. */
static size_t index_bits(const Factor *factor, const uint64_t *positions) {
    if (factor->form == FORM_SMALL) return positions[0];
    size_t bits = 0;
    for (unsigned bit = 0; bit < factor->dense.bits; bit++)
        bits |= (size_t)get_bit(positions, factor->dense.position_of[bit]) << bit;
    return bits;
}

static size_t shared_bits(const uint64_t *first, const uint64_t *second, size_t words) {
    size_t bits = 0;
    for (size_t w = 0; w < words; w++)
        bits += count_bits(first[w] & second[w]);
    return bits;
}

static double sign_at(const Pauli *product, const uint64_t *key) {
    uint64_t shared = 0;
    for (size_t w = 0; w < product->words; w++)
        shared ^= key[w] & product->signs[w];
    return 1 - 2 * __builtin_parityll(shared);
}

/* Returns a part, and for each of its branches the amplitude at the flipped key. */
static Branches read_pairs(Worker *worker, const Job *job, size_t part, Amplitude *partners) {
    const View *view = &job->view;
    const uint64_t *flips = job->group->flips;
    bool is_sparse = job->factor->form == FORM_SPARSE;
    if (is_sparse && count_all_bits(flips, view->words)) {
        Branches page = view->read(worker, view, part);
        lookup_flipped(worker, &job->lookup, &page, flips, partners);
        return page;
    }
    size_t flipped = is_sparse ? 0 : index_bits(job->factor, flips);
    Branches other = view->read(worker, view, part ^ flipped / PAGE_BRANCHES);
    for (size_t i = 0; i < other.count; i++)
        partners[i] = other.amplitudes[i ^ flipped % PAGE_BRANCHES];
    return flipped < PAGE_BRANCHES ? other : view->read(worker, view, part);
}

static double signed_sum(const Job *job, const Pauli *product, const Branches *part, const double *terms) {
    if (job->factor->form == FORM_SPARSE) {
        double sum = 0;
        for (size_t i = 0; i < part->count; i++)
            sum += sign_at(product, key_at(part, i)) * terms[i];
        return sum;
    }
    /* In an array each bit of the index has one sign, so folding it in halves needs no parities. */
    double folded[2][PAGE_BRANCHES / 2];
    size_t signs = index_bits(job->factor, product->signs), turn = 0;
    for (size_t half = part->count / 2; half; half /= 2, terms = folded[turn], turn ^= 1) {
        double sign = signs & half ? -1 : 1;
        for (size_t i = 0; i < half; i++)
            folded[turn][i] = terms[i] + sign * terms[i + half];
    }
    return sign_at(product, part->keys) * terms[0];
}

static void add_part(Worker *worker, const Job *job, size_t number, double *sums) {
    Amplitude partners[PAGE_BRANCHES];
    double overlaps[2][PAGE_BRANCHES]; /* real parts, and imaginary ones */
    Branches part = read_pairs(worker, job, number, partners);
    if (failed(worker) || !part.count) return;
    for (size_t i = 0; i < part.count; i++) {
        Amplitude own = part.amplitudes[i];
        overlaps[0][i] = partners[i][0] * own[0] + partners[i][1] * own[1];
        overlaps[1][i] = partners[i][0] * own[1] - partners[i][1] * own[0];
    }
    for (size_t i = 0; i < job->count; i++) {
        const Pauli *product = &job->group[i];
        size_t ys = shared_bits(product->flips, product->signs, product->words) % 4;
        sums[i] += (ys == 1 || ys == 2 ? -1 : 1) * signed_sum(job, product, &part, overlaps[ys % 2]);
    }
}

static void add_span(Worker *worker, void *context, size_t span) {
    const Job *job = context;
    size_t end = span_start(job->view.parts, span + 1);
    for (size_t part = span_start(job->view.parts, span); part < end && keep_going(worker); part++)
        add_part(worker, job, part, job->sums + span * job->count);
}

/* A branch and its partner must be on one rank. Moving them outdates the view and the lookup. */
static bool pair_up(Worker *worker, Job *job) {
    Factor *factor = job->factor;
    if (share_has_pairs(&factor->share, job->group->flips, job->view.words)) return true;
    lookup_release(&job->lookup);
    job->lookup = (Lookup){0};
    share_pair_up(worker, &factor->share, &factor->sparse, job->group->flips);
    job->view = factor_view(factor);
    return !failed(worker);
}

static void sum_group(Worker *worker, Job *job) {
    if (!pair_up(worker, job)) return;
    size_t spans = spans_of(job->view.parts), flipped = count_all_bits(job->group->flips, job->view.words);
    for (size_t i = 0; i < job->count; i++)
        job->group[i].value = 0;
    if (job->factor->form == FORM_SPARSE) {
        if (flipped && !job->lookup.slots && !lookup_init(worker, &job->lookup, &job->view)) return;
    } else if (flipped != count_bits(index_bits(job->factor, job->group->flips))) {
        return; /* it flips a position that is the same in every branch */
    }
    memset(job->sums, 0, larger(1, spans) * job->count * sizeof *job->sums);
    parallel_for(worker, spans, job->view.size * (2 + job->count / 2), add_span, job);
    for (size_t span = 1; span < spans; span++)
        for (size_t i = 0; i < job->count; i++)
            job->sums[i] += job->sums[span * job->count + i];
    share_sum(worker, &job->factor->share, job->sums, job->count);
    for (size_t i = 0; i < job->count; i++)
        job->group[i].value = job->sums[i];
}

static int compare_flips(const void *first, const void *second) {
    const Pauli *a = first, *b = second;
    return memcmp(a->flips, b->flips, a->words * sizeof *a->flips);
}

bool factor_expectations(Worker *worker, Factor *factor, Pauli *products, size_t count) {
    Job job = {.factor = factor, .view = factor_view(factor)};
    size_t spans = is_spread(&factor->share) ? MAX_SPANS : spans_of(job.view.parts);
    job.sums = allocate(worker, spans * smaller(count, LARGEST_GROUP), sizeof *job.sums);
    qsort(products, count, sizeof *products, compare_flips);
    for (size_t first = 0; first < count && !failed(worker); first += job.count) {
        job.group = &products[first];
        for (job.count = 1; job.count < smaller(count - first, LARGEST_GROUP); job.count++)
            if (compare_flips(job.group, job.group + job.count)) break;
        sum_group(worker, &job);
    }
    lookup_release(&job.lookup);
    memory_release(job.sums);
    return !failed(worker);
}
