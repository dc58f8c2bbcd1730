/* A product takes |k> to i^(its Ys) (-1)^(k . signs) |k ^ flips>. So its expectation is a signed sum of the
 * overlaps conj(a[k ^ flips]) a[k], and the products with the same flips share one pass to find those. */
#include "branches/paulis.h"

typedef struct {
    const View *view;
    const Lookup *lookup;
    const Pauli *group;
    size_t count;
    double *sums; /* for each span, one for each product of the group */
} Job;

/* The bits of an array's index that stand for a set of positions. */
static size_t index_bits(const View *view, const uint64_t *positions) {
    size_t bits = 0;
    for (unsigned bit = 0; (size_t)1 << bit < view->size; bit++)
        bits |= (size_t)get_bit(positions, view->index_positions[bit]) << bit;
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
    const View *view = job->view;
    const uint64_t *flips = job->group->flips;
    bool unordered = !view->index_positions;
    if (unordered && count_all_bits(flips, view->words)) {
        Branches page = view->read(worker, view, part);
        lookup_flipped(worker, job->lookup, &page, flips, partners);
        return page;
    }
    size_t flipped = unordered ? 0 : index_bits(job->view, flips);
    Branches other = view->read(worker, view, part ^ flipped / PAGE_BRANCHES);
    for (size_t i = 0; i < other.count; i++)
        partners[i] = other.amplitudes[i ^ flipped % PAGE_BRANCHES];
    return flipped < PAGE_BRANCHES ? other : view->read(worker, view, part);
}

static double signed_sum(const Job *job, const Pauli *product, const Branches *part, const double *terms) {
    if (!job->view->index_positions) {
        double sum = 0;
        for (size_t i = 0; i < part->count; i++)
            sum += sign_at(product, key_at(part, i)) * terms[i];
        return sum;
    }
    /* In an array each bit of the index has one sign, so folding it in halves needs no parities. */
    double folded[2][PAGE_BRANCHES / 2];
    size_t signs = index_bits(job->view, product->signs), turn = 0;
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
    size_t end = span_start(job->view->parts, span + 1);
    for (size_t part = span_start(job->view->parts, span); part < end && keep_going(worker); part++)
        add_part(worker, job, part, job->sums + span * job->count);
}

bool view_expectations(Worker *worker, const View *view, Lookup *lookup, const Pauli *group, size_t count,
                       double *values) {
    size_t spans = spans_of(view->parts), flipped = count_all_bits(group->flips, view->words);
    for (size_t i = 0; i < count; i++)
        values[i] = 0;
    if (!view->index_positions) {
        if (flipped && !lookup->slots && !lookup_init(worker, lookup, view)) return false;
    } else if (flipped != count_bits(index_bits(view, group->flips))) {
        return true; /* it flips a position that is the same in every branch */
    }
    Job job = {view, lookup, group, count, allocate_zeroed(worker, spans * count, sizeof(double))};
    if (job.sums && parallel_for(worker, spans, view->size * (2 + count / 2), add_span, &job))
        for (size_t span = 0; span < spans; span++)
            for (size_t i = 0; i < count; i++)
                values[i] += job.sums[span * count + i];
    memory_release(job.sums);
    return !failed(worker);
}
