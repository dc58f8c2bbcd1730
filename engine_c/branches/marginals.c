/* Adds weights into a bin for each value of each byte of the keys, which is eight times less work than
 * visiting their bits. */
#include <string.h>

#include "branches/view.h"

typedef struct {
    const View *view;
    size_t bits;
    double *sums; /* for each span, one for each bit */
} MarginalJob;

static void add_word(Worker *worker, const View *view, size_t span, size_t word, size_t bits, double *sums) {
    double bins[8][256];
    size_t bytes = divide_up(bits, 8);
    memset(bins, 0, bytes * sizeof bins[0]);
    for (size_t part = span_start(view->parts, span); part < span_start(view->parts, span + 1); part++) {
        Branches branches = view->read(worker, view, part);
        for (size_t i = 0; i < branches.count;) {
            /* Neighbours often share all but their lowest byte, and are then added up first. */
            uint64_t key = key_at(&branches, i)[word];
            double shared = 0;
            for (; i < branches.count && (key_at(&branches, i)[word] ^ key) < 256; i++) {
                bins[0][key_at(&branches, i)[word] & 0xFF] += weight(branches.amplitudes[i]);
                shared += weight(branches.amplitudes[i]);
            }
            for (size_t byte = 1; byte < bytes; byte++)
                bins[byte][key >> 8 * byte & 0xFF] += shared;
        }
    }
    for (size_t bit = 0; bit < bits; bit++)
        for (size_t value = 0; value < 256; value++)
            if (value >> bit % 8 & 1) sums[bit] += bins[bit / 8][value];
}

static void add_span(Worker *worker, void *context, size_t span) {
    MarginalJob *job = context;
    for (size_t first = 0; first < job->bits; first += 64)
        add_word(worker, job->view, span, first / 64, smaller(64, job->bits - first),
                 job->sums + span * job->bits + first);
}

bool view_marginals(Worker *worker, const View *view, size_t bits, double *probabilities) {
    size_t spans = spans_of(view->parts);
    MarginalJob job = {view, bits, allocate_zeroed(worker, spans * bits, sizeof(double))};
    if (job.sums && parallel_for(worker, spans, view->size * bits / 8, add_span, &job)) {
        for (size_t bit = 0; bit < bits; bit++) {
            probabilities[bit] = 0;
            for (size_t span = 0; span < spans; span++)
                probabilities[bit] += job.sums[span * bits + bit];
        }
    }
    memory_release(job.sums);
    return !failed(worker);
}
