#include "factor/forms.h"

#include <string.h>

static void flip_unused(const Factor *factor, uint64_t *key) {
    for (size_t position = factor->qubits.count; position % 64; position++)
        key[position / 64] ^= bit_mask(position);
    for (size_t i = 0; i < factor->vacant.count; i++)
        key[factor->vacant.items[i] / 64] ^= bit_mask(factor->vacant.items[i]);
}

/* Unused positions count as found for the while, so that the search ends once every qubit is. */
static void find_varying_keys(Worker *worker, const Factor *factor, uint64_t *varying) {
    double started = seconds_now();
    flip_unused(factor, varying);
    sparse_varying(worker, &factor->sparse, varying);
    flip_unused(factor, varying);
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, factor->sparse.count);
}

uint64_t *factor_varying(Worker *worker, const Factor *factor) {
    uint64_t *varying = allocate_zeroed(worker, factor_view(factor).words, sizeof *varying);
    if (!varying) return NULL;
    if (factor->form == FORM_SMALL) varying[0] = bit_mask(factor->small.bits) - 1;
    if (factor->form == FORM_SPARSE) find_varying_keys(worker, factor, varying);
    for (unsigned bit = 0; factor->form == FORM_DENSE && bit < factor->dense.bits; bit++)
        set_bit(varying, factor->dense.position_of[bit], true);
    return varying;
}

static bool finish_change(Worker *worker, Factor *factor, Form form, double started) {
    size_t size = factor_size(factor);
    if (factor->form == FORM_DENSE) dense_release(&factor->dense);
    if (factor->form == FORM_SPARSE) sparse_release(worker, &factor->sparse);
    if (factor->form == FORM_SPARSE && size >= TRIM_BRANCHES) trim_pool(worker);
    factor->form = form;
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, size);
    return !failed(worker);
}

bool become_sparse(Worker *worker, Factor *factor) {
    if (factor->form == FORM_SPARSE) return true;
    double started = seconds_now();
    View view = factor_view(factor);
    sparse_from_view(worker, &factor->sparse, &view);
    return finish_change(worker, factor, FORM_SPARSE, started);
}

bool become_dense(Worker *worker, Factor *factor, const uint64_t *varying) {
    if (factor->form == FORM_DENSE) return true;
    double started = seconds_now();
    View view = factor_view(factor);
    dense_from_view(worker, &factor->dense, &view, varying);
    return finish_change(worker, factor, FORM_DENSE, started);
}

bool become_small(Worker *worker, Factor *factor) {
    double started = seconds_now();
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
    return finish_change(worker, factor, FORM_SMALL, started);
}
