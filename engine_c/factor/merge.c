/* The tensor product of two factors, in the form that suits the result. */
#include "factor/merge.h"

#include "factor/factor.h"
#include "factor/reform.h"

static bool merge_small(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions) {
    for (size_t i = 0; i < other->qubits.count; i++) {
        positions[i] = (uint32_t)factor->qubits.count;
        if (!LIST_PUSH(worker, factor->qubits, other->qubits.items[i])) return false;
    }
    return small_multiply(worker, &factor->small, &other->small);
}

static bool add_positions(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions) {
    for (size_t i = 0; i < other->qubits.count && !failed(worker); i++)
        positions[i] = other->qubits.items[i] == VACANT
                           ? VACANT
                           : factor_add_qubit(worker, factor, other->qubits.items[i], false);
    return !failed(worker);
}

/* The other's non-zero branches, with each bit of their keys moved as `bit_for` says. */
static Branches read_moved(Worker *worker, const Factor *other, size_t count, const uint32_t *bit_for,
                           size_t words) {
    Branches moved = {allocate_zeroed(worker, count, words * sizeof(uint64_t)),
                      allocate(worker, count, sizeof(Amplitude)), 0, words};
    View view = factor_view(other);
    for (size_t part = 0; part < view.parts && !failed(worker); part++) {
        Branches branches = view.read(worker, &view, part);
        for (size_t i = 0; i < branches.count && moved.count < count; i++) {
            if (is_zero(branches.amplitudes[i])) continue;
            for (size_t w = 0; w < view.words; w++)
                for (uint64_t rest = key_at(&branches, i)[w]; rest; rest &= rest - 1)
                    set_bit(key_at(&moved, moved.count), bit_for[64 * w + lowest_bit(rest)], true);
            moved.amplitudes[moved.count++] = branches.amplitudes[i];
        }
    }
    return moved;
}

static void release_branches(Branches *branches) {
    memory_release(branches->keys);
    memory_release(branches->amplitudes);
}

static void merge_sparse(Worker *worker, Factor *factor, const Factor *other, size_t other_count,
                         uint32_t *positions) {
    if (!become_sparse(worker, factor) || !add_positions(worker, factor, other, positions)) return;
    Branches moved = read_moved(worker, other, other_count, positions, factor->sparse.words);
    if (!failed(worker)) sparse_multiply(worker, &factor->sparse, &moved);
    release_branches(&moved);
}

static void merge_dense(Worker *worker, Factor *factor, const Factor *other, size_t other_count,
                        uint32_t *positions) {
    uint64_t *varying = factor_varying(worker, factor);
    uint32_t added[MAX_DENSE_BITS], *bit_for = allocate(worker, other->qubits.count, sizeof *bit_for),
                                    bits = 0;
    Amplitude *amplitudes =
        allocate_zeroed(worker, (size_t)1 << factor_qubit_count(other), sizeof *amplitudes);
    if (!failed(worker) && become_dense(worker, factor, varying) &&
        add_positions(worker, factor, other, positions)) {
        for (size_t i = 0; i < other->qubits.count; i++)
            if (positions[i] != VACANT) added[bit_for[i] = bits++] = positions[i];
        Branches moved = read_moved(worker, other, other_count, bit_for, 1);
        for (size_t i = 0; i < moved.count; i++)
            amplitudes[moved.keys[i]] = moved.amplitudes[i];
        release_branches(&moved);
        if (!failed(worker)) dense_multiply(worker, &factor->dense, added, bits, amplitudes);
    }
    memory_release(varying);
    memory_release(bit_for);
    memory_release(amplitudes);
}

static bool merge_chains(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions) {
    if (!become_chain(worker, factor)) return false;
    for (size_t i = 0; i < other->qubits.count && !failed(worker); i++)
        positions[i] =
            other->qubits.items[i] == VACANT ? VACANT : take_position(worker, factor, other->qubits.items[i]);
    if (failed(worker)) return false;
    return other->form == &chain_form ? chain_merge(worker, &factor->chain, &other->chain, positions)
                                      : chain_add_qubit(worker, &factor->chain, *positions,
                                                        *other->qubits.items, other->small.amplitudes);
}

static double stored_bytes(const Worker *worker, const Factor *factor) {
    return factor->form == &dense_form ? dense_bytes(worker, factor->dense.bits)
                                       : sparse_bytes((double)factor_size(factor), factor_words(factor));
}

bool factor_merge(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions) {
    if (holds_chains(worker)) return merge_chains(worker, factor, other, positions);
    size_t qubits = factor_qubit_count(factor) + factor_qubit_count(other);
    if (factor->form == &small_form && other->form == &small_form && qubits <= tuning(worker)->small_qubits)
        return merge_small(worker, factor, other, positions);

    double started = profile_clock(worker->profile);
    size_t other_count = factor_branch_count(worker, other, INFINITY);
    /* A product in the form that the factor has is made in its place. */
    double as_dense = dense_bytes(worker, smaller(qubits, 1000));
    bool dense_fits =
        memory_fits(worker, as_dense - (factor->form == &dense_form) * stored_bytes(worker, factor));
    double least_fill = factor->form == &dense_form ? WIDEN_FROM : DENSE_FROM, enough = INFINITY;
    if (dense_fits && !factor->mixes_until_dense_check)
        enough = least_fill / fill((double)other_count, qubits);
    double branches = (double)factor_branch_count(worker, factor, enough + 1) * (double)other_count;
    double as_sparse = sparse_bytes(branches, words_for(qubits));
    bool sparse_fits =
        memory_fits(worker, as_sparse - (factor->form == &sparse_form) * stored_bytes(worker, factor));
    bool dense = dense_fits && fill(branches, qubits) >= least_fill &&
                 !(factor->mixes_until_dense_check && sparse_fits);
    factor->mixes_until_dense_check -= factor->mixes_until_dense_check > 0;
    if ((dense || sparse_fits) && !spend(worker, SQ_COST_FRESH_BYTE * (dense ? as_dense : as_sparse)))
        return false;
    if (dense)
        merge_dense(worker, factor, other, other_count, positions);
    else if (sparse_fits)
        merge_sparse(worker, factor, other, other_count, positions);
    else
        refuse(worker, fmin(as_dense, as_sparse), qubits);
    profile_outer_pass(worker->profile, SQ_PASS_MERGE, started, factor_size(factor));
    return !failed(worker);
}
