#include "frame/symbols.h"

#include <string.h>

bool symbols_init(Worker *worker, Symbols *symbols) {
    *symbols = (Symbols){0};
    add_symbol(worker, symbols);
    return !failed(worker);
}

bool symbols_copy(Worker *worker, const Symbols *symbols, Symbols *copy) {
    LIST_COPY(worker, copy->bindings, symbols->bindings);
    LIST_COPY(worker, copy->bound, symbols->bound);
    LIST_COPY(worker, copy->sum, symbols->sum);
    LIST_COPY(worker, copy->terms, symbols->terms);
    copy->terms_in_use = symbols->terms_in_use;
    return !failed(worker);
}

void symbols_release(Symbols *symbols) {
    LIST_RELEASE(symbols->bindings);
    LIST_RELEASE(symbols->bound);
    LIST_RELEASE(symbols->sum);
    LIST_RELEASE(symbols->terms);
}

uint32_t add_symbol(Worker *worker, Symbols *symbols) {
    size_t symbol = symbol_count(symbols);
    if (symbol % 64 == 0 && !(LIST_PUSH(worker, symbols->bound, 0) && LIST_PUSH(worker, symbols->sum, 0)))
        return 0;
    return LIST_PUSH(worker, symbols->bindings, 0) ? (uint32_t)symbol : 0;
}

void bind_symbol(Symbols *symbols, size_t symbol, Parity parity) {
    symbols->bindings.items[symbol] = parity;
    set_bit(symbols->bound.items, symbol, true);
}

void sum_start(Symbols *symbols, Parity parity) {
    memset(symbols->sum.items, 0, symbols->sum.count * sizeof(uint64_t));
    sum_add(symbols, parity);
}

void sum_add(Symbols *symbols, Parity parity) {
    if (!is_symbolic(parity)) {
        symbols->sum.items[0] ^= parity;
        return;
    }
    const Term *term = &symbols->terms.items[parity - SYMBOLIC];
    do
        symbols->sum.items[term->word] ^= term->symbols;
    while (!term++->is_last);
}

void sum_add_set(Symbols *symbols, const uint64_t *set, size_t words) {
    add_words(symbols->sum.items, set, smaller(words, symbols->sum.count));
}

uint32_t sum_reduce(Symbols *symbols) {
    uint64_t *sum = symbols->sum.items;
    size_t latest = 0;
    for (size_t w = symbols->sum.count; w--;) {
        for (uint64_t bound; (bound = sum[w] & symbols->bound.items[w]);) {
            size_t symbol = 64 * w + highest_bit(bound);
            set_bit(sum, symbol, false);
            sum_add(symbols, symbols->bindings.items[symbol]);
        }
        if (!latest && sum[w]) latest = 64 * w + highest_bit(sum[w]);
    }
    return (uint32_t)latest;
}

Parity sum_keep(Worker *worker, Symbols *symbols) {
    size_t latest = sum_reduce(symbols), first = symbols->terms.count;
    if (!latest) return symbols->sum.items[0] & 1;
    if (first >= SYMBOLIC) return fail(worker, SQ_OUT_OF_MEMORY);
    for (uint32_t w = 0; w <= latest / 64; w++)
        if (symbols->sum.items[w] &&
            !LIST_PUSH(worker, symbols->terms, (Term){symbols->sum.items[w], w, w == latest / 64}))
            return 0;
    return SYMBOLIC + (uint32_t)first;
}

Parity parity_now(Symbols *symbols, Parity parity) {
    if (!is_symbolic(parity)) return parity;
    sum_start(symbols, parity);
    return sum_reduce(symbols) ? parity : symbols->sum.items[0] & 1;
}

static void keep_terms(Worker *worker, Symbols *symbols, const Term *old, Parity *parities, size_t count) {
    for (size_t i = 0; i < count && !failed(worker); i++) {
        if (!is_symbolic(parities[i])) continue;
        const Term *term = &old[parities[i] - SYMBOLIC];
        if (symbols->terms.count >= SYMBOLIC) fail(worker, SQ_OUT_OF_MEMORY);
        parities[i] = SYMBOLIC + (uint32_t)symbols->terms.count;
        while (LIST_PUSH(worker, symbols->terms, *term) && !term->is_last)
            term++;
    }
}

void drop_unused_terms(Worker *worker, Symbols *symbols, Parity *held, size_t count) {
    if (symbols->terms.count <= 2 * (symbols->terms_in_use + symbol_count(symbols) + count)) return;
    Term *old = symbols->terms.items;
    symbols->terms.items = NULL;
    symbols->terms.count = symbols->terms.capacity = 0;
    keep_terms(worker, symbols, old, symbols->bindings.items, symbol_count(symbols));
    keep_terms(worker, symbols, old, held, count);
    symbols->terms_in_use = symbols->terms.count;
    memory_release(old);
}
