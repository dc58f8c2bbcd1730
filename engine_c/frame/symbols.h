/* A random outcome is not drawn until something needs its value. Until then it is a symbol, and what depends
 * on it is a parity of symbols. So one run serves all shots.
 *
 * A failure is left in the worker. */
#pragma once

#include "platform/list.h"
#include "state/bit.h"

/* 0, 1, or SYMBOLIC plus the place of its first term. */
typedef uint32_t Parity;

typedef struct {
    uint64_t symbols;
    uint32_t word; /* of a set of symbols */
    bool is_last;
} Term;

/* Symbol 0 is the constant 1. Each other one is free, or has been bound to a parity of earlier ones. */
typedef struct {
    LIST(Parity) bindings; /* for each symbol */
    LIST(uint64_t) bound;  /* a set */
    LIST(uint64_t) sum;    /* a set: the parity that is being worked out */
    LIST(Term) terms;
    size_t terms_in_use; /* when the others were last dropped */
} Symbols;

/* Either way they need symbols_release. */
bool symbols_init(Worker *worker, Symbols *symbols);
bool symbols_copy(Worker *worker, const Symbols *symbols, Symbols *copy);
void symbols_release(Symbols *symbols);

static inline size_t symbol_count(const Symbols *symbols) {
    return symbols->bindings.count;
}

static inline bool is_free(const Symbols *symbols, size_t symbol) {
    return symbol && !get_bit(symbols->bound.items, symbol);
}

/* A new free symbol, or 0 on failure. */
uint32_t add_symbol(Worker *worker, Symbols *symbols);
void bind_symbol(Symbols *symbols, size_t symbol, Parity parity);

/* These work on the sum. */
void sum_start(Symbols *symbols, Parity parity);
void sum_add(Symbols *symbols, Parity parity);
void sum_add_set(Symbols *symbols, const uint64_t *set, size_t words);
/* Leaves only free symbols and the constant, and returns the latest symbol: 0 if the sum is a constant. */
uint32_t sum_reduce(Symbols *symbols);
Parity sum_keep(Worker *worker, Symbols *symbols);

/* 0 or 1 if the bindings have made it so, and otherwise the parity as it is. */
Parity parity_now(Symbols *symbols, Parity parity);

/* Frees the terms of forgotten parities, once they may be the greater part. `held` are all the bits that are
 * still in use. Their parities move, and any other is no longer valid. */
void drop_unused_terms(Worker *worker, Symbols *symbols, Parity *held, size_t count);
