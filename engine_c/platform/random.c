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

typedef struct {
    Random *random;
    const double *sums;
    Dealt *dealt;
    void *context;
} Deal;

static void deal_range(const Deal *deal, size_t start, size_t end, uint64_t shots) {
    if (!shots) return;
    if (end - start == 1) {
        deal->dealt(deal->context, start, shots);
        return;
    }
    size_t middle = start + (end - start) / 2;
    const double *sums = deal->sums;
    uint64_t lower =
        random_binomial(deal->random, shots, (sums[middle] - sums[start]) / (sums[end] - sums[start]));
    deal_range(deal, start, middle, lower);
    deal_range(deal, middle, end, shots - lower);
}

void random_deal(Random *random, const double *sums, size_t count, uint64_t shots, Dealt *dealt,
                 void *context) {
    deal_range(&(Deal){random, sums, dealt, context}, 0, count, shots);
}
