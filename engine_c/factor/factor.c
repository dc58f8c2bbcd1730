/* A factor's life, and the calls that only choose between its forms. */
#include "factor/forms.h"

Factor *factor_create(Worker *worker) {
    Factor *factor = allocate_zeroed(worker, 1, sizeof *factor);
    if (!factor) return NULL;
    factor->holders = 1;
    if (!small_reserve(worker, &factor->small, 0)) {
        factor_release(worker, factor);
        return NULL;
    }
    factor_clear(worker, factor);
    return factor;
}

static void release_large_parts(Worker *worker, Factor *factor) {
    sparse_release(worker, &factor->sparse);
    share_release(&factor->share);
    dense_release(&factor->dense);
    LIST_RELEASE(factor->vacant);
    LIST_RELEASE(factor->raised);
    LIST_RELEASE(factor->queue);
    arena_release(&factor->queue_wires);
}

void factor_clear(Worker *worker, Factor *factor) {
    if (factor->form != FORM_SMALL) release_large_parts(worker, factor);
    factor->form = FORM_SMALL;
    factor->qubits.count = factor->tallied = factor->reluctance = factor->small.bits = 0;
    factor->small.amplitudes[0] = AMPLITUDE_ONE;
    factor->small.non_zero = 1;
}

void factor_release(Worker *worker, Factor *factor) {
    if (!factor || --factor->holders) return;
    release_large_parts(worker, factor);
    LIST_RELEASE(factor->qubits);
    memory_release(factor->small.amplitudes);
    memory_release(factor);
}

static bool copy_indices(Worker *worker, IndexList *to, const IndexList *from) {
    if (!LIST_RESERVE(worker, *to, from->count)) return false;
    for (to->count = 0; to->count < from->count; to->count++)
        to->items[to->count] = from->items[to->count];
    return true;
}

static bool copy_positions(Worker *worker, Factor *to, const Factor *from) {
    to->form = from->form;
    to->tallied = from->tallied;
    to->reluctance = from->reluctance;
    return copy_indices(worker, &to->qubits, &from->qubits) &&
           copy_indices(worker, &to->vacant, &from->vacant) &&
           share_copy(worker, &to->share, &from->share, from->sparse.words);
}

Factor *factor_copy(Worker *worker, const Factor *factor) {
    Factor *copy = factor_create(worker);
    if (copy && copy_positions(worker, copy, factor)) {
        if (factor->form == FORM_SMALL) small_multiply(worker, &copy->small, &factor->small);
        if (factor->form == FORM_SPARSE) sparse_copy(worker, &copy->sparse, &factor->sparse);
        if (factor->form == FORM_DENSE) dense_copy(worker, &copy->dense, &factor->dense);
    }
    if (!failed(worker)) return copy;
    factor_release(worker, copy);
    return NULL;
}

View factor_view(const Factor *factor) {
    return factor->form == FORM_SMALL    ? small_view(&factor->small)
           : factor->form == FORM_SPARSE ? sparse_view(&factor->sparse)
                                         : dense_view(&factor->dense);
}

size_t factor_branch_count(Worker *worker, const Factor *factor) {
    View view = factor_view(factor);
    return factor->form == FORM_DENSE ? view_summary(worker, &view).non_zero : factor_size(factor);
}

bool check_norm(Worker *worker, double total_weight) {
    double tolerance = worker->engine->options.single_precision ? 1e-2 : 1e-4;
    return !failed(worker) && (fabs(total_weight - 1) < tolerance || fail(worker, SQ_FAULT));
}

bool factor_verify(Worker *worker, const Factor *factor, size_t *branches) {
    View view = factor_view(factor);
    Summary summary = view_summary(worker, &view);
    *branches = summary.non_zero + factor->share.elsewhere;
    return share_sum(worker, &factor->share, &summary.weight, 1) && check_norm(worker, summary.weight);
}

bool factor_amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *amplitude) {
    View view = factor_view(factor);
    if (factor->form != FORM_DENSE)
        return view_amplitude(worker, &view, key, amplitude) &&
               share_sum(worker, &factor->share, (double *)amplitude, 2);
    *amplitude = dense_amplitude(worker, &factor->dense, key);
    return true;
}

bool factor_weigh(Worker *worker, const Factor *factor, uint32_t position, double *weights) {
    if (factor->form == FORM_SMALL) {
        small_weigh(&factor->small, position, weights);
        return check_norm(worker, weights[0] + weights[1]);
    }
    double started = seconds_now();
    if (factor->form == FORM_SPARSE)
        sparse_weigh(worker, &factor->sparse, position, weights);
    else
        dense_weigh(worker, &factor->dense, position, weights);
    share_sum(worker, &factor->share, weights, 2);
    profile_pass(worker->profile, SQ_PASS_MEASURE, started, 0, factor_size(factor));
    return check_norm(worker, weights[0] + weights[1]);
}

bool factor_collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    double started = seconds_now();
    size_t size = factor_size(factor);
    if (!spend(worker, 4.0 * (double)size) || (other && !copy_positions(worker, other, factor))) return false;
    if (factor->form == FORM_SPARSE)
        sparse_collapse(worker, &factor->sparse, position, outcome, weights, other ? &other->sparse : NULL);
    else
        dense_collapse(worker, &factor->dense, position, outcome, weights, other ? &other->dense : NULL);
    profile_pass(worker->profile, SQ_PASS_MEASURE, started, 0, size);
    return share_recount(worker, &factor->share, &factor->sparse) &&
           (!other || share_recount(worker, &other->share, &other->sparse));
}
