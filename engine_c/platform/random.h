/* Seeded random numbers, and dealing shots among outcomes. */
#pragma once

#include "platform/bits.h"

/* SplitMix64. */
typedef struct {
    uint64_t counter;
} Random;

uint64_t random_word(Random *random);
/* A stream that is unrelated to its parent's later numbers. */
Random random_fork(Random *random);
uint64_t random_below(Random *random, uint64_t limit);
/* In (0, 1). */
double random_uniform(Random *random);
/* Exact for any number of trials, in a time that grows with their logarithm. */
uint64_t random_binomial(Random *random, uint64_t trials, double probability);

/* Whether an outcome can occur, given its weight and that of the others. One that no number of shots could
 * show takes no random numbers, so that draws do not depend on whether a form has pruned it as residue. */
static inline bool is_possible(double weight, double others) {
    return weight > 0x1p-76 * others;
}

/* How many of the shots take the second of two outcomes. */
uint64_t random_split(Random *random, uint64_t shots, double first_weight, double second_weight);

/* The weights of `count` outcomes under a binary tree of their sums: node i has the children 2i and 2i + 1.
 */
typedef struct {
    double *nodes; /* room for twice `odds_leaves(count)` */
    size_t count;
} Odds;

static inline size_t odds_leaves(size_t count) {
    return (size_t)1 << log2_up(count);
}

/* For the caller to fill in, before odds_add_up. */
static inline double *odds_weights(Odds odds) {
    return odds.nodes + odds_leaves(odds.count);
}

/* Returns the total. */
double odds_add_up(Odds odds);

typedef void Dealt(void *context, size_t outcome, uint64_t shots);

/* A multinomial draw. Calls `dealt` for each outcome that gets shots, in rising order. */
void random_deal(Random *random, Odds odds, uint64_t shots, Dealt *dealt, void *context);
