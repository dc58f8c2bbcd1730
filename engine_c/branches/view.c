#include "branches/view.h"

#include <string.h>

Summary summarise_branches(Worker *worker, const View *view, size_t part) {
    Branches branches = view->read(worker, view, part);
    Summary summary = {0};
    for (size_t i = 0; i < branches.count; i++) {
        double own = weight(branches.amplitudes[i]);
        summary.weight += own;
        summary.heaviest = own > summary.heaviest ? own : summary.heaviest;
        summary.non_zero += !is_zero(branches.amplitudes[i]);
    }
    return summary;
}

typedef struct {
    size_t parts;
    PartTask *task;
    void *job;
} PartLoop;

static void run_span(Worker *worker, void *context, size_t span) {
    const PartLoop *loop = context;
    for (size_t part = span_start(loop->parts, span), end = span_start(loop->parts, span + 1); part < end;
         part++)
        loop->task(worker, loop->job, span, part);
}

bool for_each_part(Worker *worker, const View *view, PartTask *task, void *job) {
    return parallel_for(worker, spans_of(view->parts), view->size * view->words, run_span,
                        &(PartLoop){view->parts, task, job});
}

typedef struct {
    const View *view;
    Summary spans[MAX_SPANS];
} SummaryJob;

static void add_summary(Summary *total, Summary more) {
    total->weight += more.weight;
    total->heaviest = fmax(total->heaviest, more.heaviest);
    total->non_zero += more.non_zero;
}

static void summarise_span(Worker *worker, void *context, size_t span) {
    SummaryJob *job = context;
    Summary total = {0};
    size_t parts = job->view->parts;
    for (size_t part = span_start(parts, span); part < span_start(parts, span + 1); part++)
        add_summary(&total, job->view->summarise(worker, job->view, part));
    job->spans[span] = total;
}

Summary view_summary(Worker *worker, const View *view) {
    SummaryJob job;
    job.view = view;
    Summary total = {0};
    if (!parallel_for(worker, spans_of(view->parts), view->size, summarise_span, &job)) return total;
    for (size_t span = 0; span < spans_of(view->parts); span++)
        add_summary(&total, job.spans[span]);
    return total;
}

typedef struct {
    const View *view;
    const uint64_t *key;
    Amplitude *found;
} SearchJob;

static void search_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    SearchJob *job = context;
    Branches branches = job->view->read(worker, job->view, part);
    for (size_t i = 0; i < branches.count; i++) {
        const uint64_t *key = key_at(&branches, i);
        if (key[0] == job->key[0] && !memcmp(key, job->key, branches.words * sizeof *key))
            *job->found = branches.amplitudes[i];
    }
}

bool view_amplitude(Worker *worker, const View *view, const uint64_t *key, Amplitude *amplitude) {
    *amplitude = AMPLITUDE_ZERO;
    return for_each_part(worker, view, search_part, &(SearchJob){view, key, amplitude});
}
