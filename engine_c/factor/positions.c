/* Qubits joining a factor, and leaving it. */
#include "factor/forms.h"

static uint32_t take_position(Worker *worker, Factor *factor, uint32_t qubit) {
    if (factor->vacant.count) {
        uint32_t position = factor->vacant.items[--factor->vacant.count];
        factor->qubits.items[position] = qubit;
        return position;
    }
    if (!LIST_PUSH(worker, factor->qubits, qubit)) return VACANT;
    size_t words = words_for(factor->qubits.count);
    /* Keys grow by a quarter at least, so that a very wide factor is not laid out again for every word. */
    if (factor->form == FORM_SPARSE && words > factor->sparse.words)
        sparse_resize(worker, &factor->sparse, larger(words, factor->sparse.words * 5 / 4));
    if (factor->form == FORM_DENSE) dense_resize_keys(worker, &factor->dense, words);
    return failed(worker) ? VACANT : (uint32_t)factor->qubits.count - 1;
}

static bool extend_raised(Worker *worker, Factor *factor) {
    size_t words = factor_view(factor).words;
    if (!LIST_RESERVE(worker, factor->raised, words)) return false;
    while (factor->raised.count < words)
        factor->raised.items[factor->raised.count++] = 0;
    return true;
}

uint32_t factor_add_qubit(Worker *worker, Factor *factor, uint32_t qubit, bool value) {
    if (factor->form == FORM_SMALL && factor->small.bits < tuning(worker)->small_qubits)
        return small_widen(worker, &factor->small, value) ? take_position(worker, factor, qubit) : VACANT;
    if (factor->form == FORM_SMALL && !become_sparse(worker, factor)) return VACANT;
    uint32_t position = take_position(worker, factor, qubit);
    if (position == VACANT || !value) return position;
    if (!extend_raised(worker, factor)) return VACANT;
    set_bit(factor->raised.items, position, true);
    return position;
}

static bool flip_constants(Worker *worker, Factor *factor, const uint64_t *mask) {
    if (factor->form == FORM_SPARSE) return sparse_flip(worker, &factor->sparse, mask);
    for (size_t w = 0; w < factor->dense.words; w++)
        factor->dense.base[w] ^= mask[w];
    return true;
}

bool factor_raise(Worker *worker, Factor *factor) {
    if (factor->raised.count && extend_raised(worker, factor))
        flip_constants(worker, factor, factor->raised.items);
    factor->raised.count = 0;
    return !failed(worker);
}

static const uint64_t *constant_values(const Factor *factor) {
    return factor->form == FORM_DENSE ? factor->dense.base : factor->sparse.pages.items[0]->branches.keys;
}

bool factor_shed(Worker *worker, Factor *factor, Freed *freed, void *context) {
    if (factor->form == FORM_SMALL) return true;
    uint64_t *mask = factor_raise(worker, factor) ? factor_varying(worker, factor) : NULL, ones = 0;
    for (size_t w = 0; !failed(worker) && w < factor_view(factor).words; w++) {
        for (uint64_t rest = ~mask[w]; rest; rest &= rest - 1) {
            uint32_t position = (uint32_t)(64 * w + lowest_bit(rest));
            if (position >= factor->qubits.count) break;
            if (factor->qubits.items[position] == VACANT || !LIST_PUSH(worker, factor->vacant, position))
                continue;
            freed(context, factor->qubits.items[position], get_bit(constant_values(factor), position));
            factor->qubits.items[position] = VACANT;
        }
        ones |= mask[w] = ~mask[w] & constant_values(factor)[w];
    }
    if (ones && !failed(worker)) flip_constants(worker, factor, mask);
    memory_release(mask);
    if (failed(worker)) return false;
    return factor_qubit_count(factor) >= tuning(worker)->small_qubits || become_small(worker, factor);
}
