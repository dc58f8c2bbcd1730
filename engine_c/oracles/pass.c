#include "oracles/pass.h"

#include "sparse/spans.h"

typedef struct {
    const Sparse *state;
    PageOracle *oracle;
    const void *context;
} OracleJob;

static void oracle_span(Worker *worker, void *context, size_t index) {
    (void)worker;
    const OracleJob *job = context;
    Span span = span_at(job->state, index);
    for (Page **page = span.first; page < span.end; page++)
        job->oracle(&(*page)->branches, job->context);
}

bool oracle_pass(Worker *worker, Sparse *state, size_t nanoseconds, PageOracle *oracle, const void *context) {
    return parallel_for(worker, span_count(state), state->count * nanoseconds, oracle_span,
                        &(OracleJob){state, oracle, context});
}

void column_read(const Branches *page, sq_field field, uint64_t *restrict values) {
    const Branches from = *page;
    if (from.words == 1)
        for (size_t i = 0; i < from.count; i++)
            values[i] = field_get(from.keys + i, 1, field);
    else
        for (size_t i = 0; i < from.count; i++)
            values[i] = field_get(key_at(&from, i), from.words, field);
}

void column_xor(const Branches *page, sq_field field, const uint64_t *restrict values) {
    const Branches to = *page;
    if (to.words == 1)
        for (size_t i = 0; i < to.count; i++)
            field_xor(to.keys + i, 1, field, values[i]);
    else
        for (size_t i = 0; i < to.count; i++)
            field_xor(key_at(&to, i), to.words, field, values[i]);
}
