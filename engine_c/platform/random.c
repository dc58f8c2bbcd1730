#include "platform/random.h"

#include <math.h>

enum {
    FEW_TRIALS = 32,
};

uint64_t random_word(Random *random) {
    uint64_t word = random->counter += 0x9E3779B97F4A7C15u;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9u;
    word = (word ^ word >> 27) * 0x94D049BB133111EBu;
    return word ^ word >> 31;
}

Random random_fork(Random *random) {
    return (Random){random_word(random)};
}

/* The words below 2^64 modulo the limit would favour some values. */
uint64_t random_below(Random *random, uint64_t limit) {
    for (;;) {
        uint64_t word = random_word(random);
        if (word >= limit || word >= -limit % limit) return word % limit;
    }
}

double random_uniform(Random *random) {
    return ((double)(random_word(random) >> 12) + 0.5) * 0x1p-52;
}

static double random_normal(Random *random) {
    double radius = sqrt(-2 * log(random_uniform(random)));
    return radius * cos(6.28318530717958647692 * random_uniform(random));
}

/* Marsaglia and Tsang's method, for a shape of at least 1. The test is written with log1p, since its terms
 * nearly cancel when the shape is large. */
static double random_gamma(Random *random, double shape) {
    double d = shape - 1.0 / 3;
    for (;;) {
        double x = random_normal(random);
        double step = x / sqrt(9 * d);
        if (step <= -1) continue;
        double growth = step * (3 + step * (3 + step));
        if (log(random_uniform(random)) < x * x / 2 + d * (3 * log1p(step) - growth)) return d * (1 + growth);
    }
}

/* Counts the uniform draws that fall below the probability. Their median has a beta distribution, and settles
 * half of them at once. */
uint64_t random_binomial(Random *random, uint64_t trials, double probability) {
    if (probability <= 0) return 0;
    if (probability >= 1) return trials;
    uint64_t successes = 0;
    while (trials > FEW_TRIALS) {
        uint64_t rank = trials / 2 + 1;
        double below = random_gamma(random, (double)rank);
        double median = below / (below + random_gamma(random, (double)(trials - rank + 1)));
        if (median < probability) {
            successes += rank;
            trials -= rank;
            probability = (probability - median) / (1 - median);
        } else {
            trials = rank - 1;
            probability /= median;
        }
    }
    while (trials--)
        successes += random_uniform(random) < probability;
    return successes;
}

uint64_t random_split(Random *random, uint64_t shots, double first_weight, double second_weight) {
    if (!is_possible(second_weight, first_weight)) return 0;
    if (!is_possible(first_weight, second_weight)) return shots;
    /* A probability near 1 has lost the digits of its complement. */
    double total = first_weight + second_weight;
    return second_weight < 0.75 * total ? random_binomial(random, shots, second_weight / total)
                                        : shots - random_binomial(random, shots, first_weight / total);
}

double odds_add_up(Odds odds) {
    size_t leaves = odds_leaves(odds.count);
    for (size_t i = odds.count; i < leaves; i++)
        odds.nodes[leaves + i] = 0;
    for (size_t level = leaves / 2; level; level /= 2)
        for (size_t node = level; node < 2 * level; node++)
            odds.nodes[node] = odds.nodes[2 * node] + odds.nodes[2 * node + 1];
    return odds.nodes[1];
}

typedef struct {
    Random *random;
    const double *nodes;
    size_t leaves;
    Dealt *dealt;
    void *context;
} Deal;

static void deal_below(const Deal *deal, size_t node, uint64_t shots) {
    for (; node < deal->leaves; node = 2 * node + 1) {
        uint64_t upper = random_split(deal->random, shots, deal->nodes[2 * node], deal->nodes[2 * node + 1]);
        if (upper < shots) deal_below(deal, 2 * node, shots - upper);
        if (!(shots = upper)) return;
    }
    deal->dealt(deal->context, node - deal->leaves, shots);
}

void random_deal(Random *random, Odds odds, uint64_t shots, Dealt *dealt, void *context) {
    if (shots) deal_below(&(Deal){random, odds.nodes, odds_leaves(odds.count), dealt, context}, 1, shots);
}
