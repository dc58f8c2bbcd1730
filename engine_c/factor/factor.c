#include "factor/factor.h"

#include "factor/reform.h"

Factor *factor_create(Worker *worker) {
    Factor *factor = allocate_zeroed(worker, 1, sizeof *factor);
    if (!factor) return NULL;
    factor->holders = 1;
    factor->form = &small_form;
    if (!small_reserve(worker, &factor->small, 0)) {
        factor_release(worker, factor);
        return NULL;
    }
    factor_clear(worker, factor);
    return factor;
}

static void release_contents(Worker *worker, Factor *factor) {
    factor->form->release(worker, factor);
    LIST_RELEASE(factor->vacant);
    LIST_RELEASE(factor->queue);
    arena_release(&factor->queue_wires);
}

void factor_clear(Worker *worker, Factor *factor) {
    if (factor->form->is_large) release_contents(worker, factor);
    factor->form = &small_form;
    factor->qubits.count = factor->counted_size = factor->mixes_until_dense_check = factor->small.bits = 0;
    factor->measured_qubit = VACANT;
    factor->small.amplitudes[0] = AMPLITUDE_ONE;
    factor->small.non_zero = 1;
}

void factor_release(Worker *worker, Factor *factor) {
    if (!factor || --factor->holders) return;
    release_contents(worker, factor);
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
    to->counted_size = from->counted_size;
    to->mixes_until_dense_check = from->mixes_until_dense_check;
    return copy_indices(worker, &to->qubits, &from->qubits) &&
           copy_indices(worker, &to->vacant, &from->vacant);
}

/* Nothing is charged: which of the paths that share a factor has to copy it depends on the threads. */
Factor *factor_copy(Worker *worker, const Factor *factor) {
    Factor *copy = factor_create(worker);
    if (copy && copy_positions(worker, copy, factor) && factor->form->copy(worker, copy, factor)) return copy;
    factor_release(worker, copy);
    return NULL;
}

bool factor_hold_all(Worker *worker, Factor *factor, uint32_t qubits) {
    factor->form = &sparse_form;
    if (!sparse_init(worker, &factor->sparse, qubits) || !LIST_RESERVE(worker, factor->qubits, qubits))
        return false;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        factor->qubits.items[factor->qubits.count++] = qubit;
    if (worker->engine->options.holding != SQ_HOLD_VECTOR) return true;
    if (qubits > MAX_DENSE_BITS) return refuse(worker, dense_bytes(worker, qubits), qubits);
    return become_dense(worker, factor, &(uint64_t){bit_mask(qubits) - 1});
}

bool factor_load(Worker *worker, Factor *factor, const Branches *branches, bool append) {
    if (!append) sparse_release(worker, &factor->sparse);
    factor->sparse.count += branches->count;
    return pages_write(worker, &factor->sparse.pages, branches, 0);
}

uint32_t factor_add_qubit(Worker *worker, Factor *factor, uint32_t qubit, bool value) {
    if (factor->form == &small_form && factor->small.bits >= small_qubits(worker) &&
        !(holds_chains(worker) ? become_chain : become_sparse)(worker, factor))
        return VACANT;
    uint32_t position = take_position(worker, factor, qubit);
    return position != VACANT && factor->form->add_position(worker, factor, position, value) ? position
                                                                                             : VACANT;
}

bool factor_shed(Worker *worker, Factor *factor, Place *places) {
    if (!factor->form->shed(worker, factor, places)) return false;
    if (!factor->form->is_large || factor_qubit_count(factor) >= small_qubits(worker)) return true;
    return become_small(worker, factor) && factor->form->shed(worker, factor, places);
}

bool factor_list(Worker *worker, Factor *factor) {
    return become_sparse(worker, factor);
}

/* Work on a small factor is too short to time. */
static double start_timing(const Factor *factor) {
    return factor->form->is_large ? seconds_now() : 0;
}

bool factor_weigh(Worker *worker, Factor *factor, uint32_t position, double *weights) {
    double started = start_timing(factor);
    if (!factor->form->weigh(worker, factor, position, weights)) return false;
    if (started) profile_pass(worker->profile, SQ_PASS_MEASURE, started, 0, factor_size(factor));
    double total = weights[0] + weights[1];
    return check_norm(worker, worker->engine->may_damp && total > 0 && total < 1 ? 1 : total);
}

bool factor_collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    double started = start_timing(factor);
    size_t size = factor_size(factor);
    if (other && !copy_positions(worker, other, factor)) return false;
    factor->form->collapse(worker, factor, position, outcome, weights, other);
    if (started) profile_pass(worker->profile, SQ_PASS_MEASURE, started, 0, size);
    return !failed(worker);
}
