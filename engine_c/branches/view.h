/* Any form of state, read as branches a part at a time. Sampling and the queries are written once, on this.
 */
#pragma once

#include "platform/parallel.h"
#include "branches/pages.h"
#include "branches/portion.h"

typedef struct {
    double weight;
    double heaviest;
    size_t non_zero;
} Summary;

typedef struct View {
    const void *source;
    size_t parts;
    size_t words;
    size_t size; /* amplitudes in all the parts */
    /* For an array, the position that each bit of its index stands for. NULL for branches in no order, whose
     * reads must last. */
    const uint32_t *index_positions;
    /* At most a page of branches, of which some may be zero. They last until the worker's next read, and are
     * NULL and empty on failure. */
    Branches (*read)(Worker *worker, const struct View *view, size_t part);
    Summary (*summarise)(Worker *worker, const struct View *view, size_t part);
} View;

/* A `summarise` for any view. */
Summary summarise_branches(Worker *worker, const View *view, size_t part);

/* Consecutive parts, for a parallel loop. The cuts depend on the state alone, so adding up the spans' results
 * in order gives the same digits on any number of threads. */
enum {
    MAX_SPANS = 256,
    LEAST_SPAN_PARTS = 16,
};

static inline size_t spans_of(size_t parts) {
    return smaller(MAX_SPANS, divide_up(parts, LEAST_SPAN_PARTS));
}

static inline size_t span_start(size_t parts, size_t span) {
    return share_start(parts, spans_of(parts), span);
}

typedef void PartTask(Worker *worker, void *job, size_t span, size_t part);

bool for_each_part(Worker *worker, const View *view, PartTask *task, void *job);

Summary view_summary(Worker *worker, const View *view);
/* For each of the keys' first `bits` bits. */
bool view_marginals(Worker *worker, const View *view, size_t bits, double *probabilities);
bool view_amplitude(Worker *worker, const View *view, const uint64_t *key, Amplitude *amplitude);
/* Fills `top` with the heaviest branches, and lowers its count if there are fewer. Smaller keys win ties. */
bool view_top(Worker *worker, const View *view, Branches *top);

typedef void Sampled(void *context, const uint64_t *key, uint64_t shots);

/* Draws from one state any number of times. */
typedef struct {
    Worker *worker;
    const View *view;
    double weight; /* of the whole view */
    Odds parts;    /* unless there is only one */
    size_t loaded; /* the part that the next two describe */
    Branches part;
    double branch_nodes[2 * PAGE_BRANCHES];
    Random *random;
    Sampled *sampled;
    void *context;
} Sampler;

/* Either way the sampler needs sampler_release. The worker must read no view while it is in use. */
bool sampler_init(Worker *worker, Sampler *sampler, const View *view);
void sampler_draw(Sampler *sampler, uint64_t shots, Random *random, Sampled *sampled, void *context);
void sampler_release(Sampler *sampler);
