/* Marginals and single amplitudes. */
#include <string.h>

#include "sparse/spans.h"

typedef struct {
    const Sparse *state;
    size_t qubits;
    double *sums; /* for each span, one for each qubit */
} MarginalJob;

/* Adds weights into a bin for each value of each byte of one key word, which is eight times less work than
 * visiting its qubits. */
static void add_word_marginals(Span span, size_t word, size_t qubits, double *sums) {
    double bins[8][256] = {{0}};
    for (Page **page = span.first; page < span.end; page++) {
        const Branches *branches = &(*page)->branches;
        for (size_t i = 0; i < branches->count; i++)
            for (size_t byte = 0; byte < 8; byte++)
                bins[byte][key_at(branches, i)[word] >> 8 * byte & 0xFF] += weight(branches->amplitudes[i]);
    }
    for (size_t bit = 0; bit < qubits; bit++)
        for (size_t value = 0; value < 256; value++)
            if (value >> bit % 8 & 1) sums[bit] += bins[bit / 8][value];
}

static void marginal_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    MarginalJob *job = context;
    for (size_t first = 0; first < job->qubits; first += 64)
        add_word_marginals(span_at(job->state, index), first / 64, smaller(64, job->qubits - first),
                           job->sums + index * job->qubits + first);
}

bool sparse_marginals(Worker *worker, const Sparse *state, size_t qubits, double *probabilities) {
    MarginalJob job = {state, qubits, allocate_zeroed(worker, span_count(state) * qubits, sizeof(double))};
    if (job.sums && for_each_span(worker, state, marginal_span, &job)) {
        for (size_t qubit = 0; qubit < qubits; qubit++) {
            probabilities[qubit] = 0;
            for (size_t i = 0; i < span_count(state); i++)
                probabilities[qubit] += job.sums[i * qubits + qubit];
        }
    }
    memory_release(job.sums);
    return !failed(worker);
}

typedef struct {
    const Sparse *state;
    const uint64_t *key;
    Amplitude *found;
} SearchJob;

static void search_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    SearchJob *job = context;
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++) {
        const Branches *branches = &(*page)->branches;
        for (size_t i = 0; i < branches->count; i++) {
            const uint64_t *key = key_at(branches, i);
            if (key[0] == job->key[0] && !memcmp(key, job->key, branches->words * sizeof *key))
                *job->found = branches->amplitudes[i];
        }
    }
}

bool sparse_amplitude(Worker *worker, const Sparse *state, const uint64_t *key, Amplitude *amplitude) {
    *amplitude = AMPLITUDE_ZERO;
    return for_each_span(worker, state, search_span, &(SearchJob){state, key, amplitude});
}
