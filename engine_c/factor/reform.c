#include "factor/reform.h"

#include <string.h>

#include "chain/read.h"

uint32_t take_position(Worker *worker, Factor *factor, uint32_t qubit) {
    if (!factor->vacant.count && !LIST_PUSH(worker, factor->qubits, qubit)) return VACANT;
    uint32_t position = factor->vacant.count ? factor->vacant.items[--factor->vacant.count]
                                             : (uint32_t)factor->qubits.count - 1;
    factor->qubits.items[position] = qubit;
    return position;
}

uint64_t *factor_varying(Worker *worker, const Factor *factor) {
    uint64_t *varying = allocate_zeroed(worker, factor_words(factor), sizeof *varying);
    if (!varying) return NULL;
    if (factor->form == &small_form) varying[0] = bit_mask(factor->small.bits) - 1;
    if (factor->form == &sparse_form) find_varying_branches(worker, factor, varying);
    if (factor->form == &dense_form) dense_varying(&factor->dense, varying);
    return varying;
}

size_t factor_branch_count(Worker *worker, const Factor *factor, double enough) {
    if (factor->form != &dense_form) return factor_size(factor);
    View view = factor_view(factor);
    size_t seen = 0;
    for (size_t part = 0; enough < (double)view.size / 4 && (double)(part * PAGE_BRANCHES) < 2 * enough;
         part++) {
        seen += view.summarise(worker, &view, part).non_zero;
        if ((double)seen >= enough) return seen;
    }
    return view_summary(worker, &view).non_zero;
}

/* The new form is taken even on failure, so that what has been made of it is released. */
static bool finish_change(Worker *worker, Factor *factor, const Form *form, double started) {
    size_t size = factor_size(factor);
    factor->form->release(worker, factor);
    if (factor->form == &sparse_form && size >= TRIM_BRANCHES) trim_pool(worker);
    factor->form = form;
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, size);
    return !failed(worker);
}

bool become_sparse(Worker *worker, Factor *factor) {
    if (factor->form == &sparse_form) return true;
    double started = seconds_now();
    if (factor->form == &chain_form) {
        factor->sparse = (Sparse){.words = factor_words(factor)};
        chain_list(worker, &factor->chain, factor->discards, &factor->sparse.pages);
        factor->sparse.count = pages_branch_count(&factor->sparse.pages);
    } else {
        View view = factor_view(factor);
        sparse_from_view(worker, &factor->sparse, &view);
    }
    return finish_change(worker, factor, &sparse_form, started);
}

bool become_dense(Worker *worker, Factor *factor, const uint64_t *varying) {
    if (factor->form == &dense_form) return true;
    double started = seconds_now();
    View view = factor_view(factor);
    dense_from_view(worker, &factor->dense, &view, varying);
    return finish_change(worker, factor, &dense_form, started);
}

bool become_chain(Worker *worker, Factor *factor) {
    if (factor->form == &chain_form) return true;
    factor->form = &chain_form;
    chain_add_qubit(worker, &factor->chain, 0, factor->qubits.items[0], factor->small.amplitudes);
    factor->small.bits = 0;
    factor->small.non_zero = 1;
    factor->small.amplitudes[0] = AMPLITUDE_ONE; /* takes the phase when the last site goes */
    return !failed(worker);
}

bool become_small(Worker *worker, Factor *factor) {
    double started = seconds_now();
    if (factor->form == &chain_form) {
        factor->qubits.count = factor->vacant.count = 0;
        return finish_change(worker, factor, &small_form, started);
    }
    View view = factor_view(factor);
    Small *small = &factor->small;
    uint32_t positions[64], *qubits = factor->qubits.items;
    unsigned bits = 0;
    for (uint32_t position = 0; position < factor->qubits.count; position++) {
        if (qubits[position] == VACANT) continue;
        qubits[bits] = qubits[position];
        positions[bits++] = position;
    }
    factor->qubits.count = bits;
    factor->vacant.count = 0;
    small->bits = 0;
    if (!small_reserve(worker, small, bits)) return false;
    small->bits = bits;
    memset(small->amplitudes, 0, sizeof(Amplitude) << bits);
    for (size_t part = 0; part < view.parts; part++) {
        Branches branches = view.read(worker, &view, part);
        for (size_t i = 0; i < branches.count; i++) {
            size_t index = 0;
            for (unsigned bit = 0; bit < bits; bit++)
                index |= (size_t)get_bit(key_at(&branches, i), positions[bit]) << bit;
            small->amplitudes[index] = branches.amplitudes[i];
        }
    }
    small_recount(small);
    return finish_change(worker, factor, &small_form, started);
}
