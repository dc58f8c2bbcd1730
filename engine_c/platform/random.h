/* Seeded random numbers, and dealing shots among outcomes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* SplitMix64. */
typedef struct {
    uint64_t counter;
} Random;

uint64_t random_word(Random *random);
/* A stream that is unrelated to its parent's later numbers. */
Random random_fork(Random *random);
/* In (0, 1). */
double random_uniform(Random *random);
/* Exact for any number of trials, in a time that grows with their logarithm. */
uint64_t random_binomial(Random *random, uint64_t trials, double probability);

typedef void Dealt(void *context, size_t outcome, uint64_t shots);

/* A multinomial draw. `sums` has `count` + 1 running totals of the weights, starting from 0. Calls `dealt`
 * for each outcome that gets shots, in rising order. */
void random_deal(Random *random, const double *sums, size_t count, uint64_t shots, Dealt *dealt,
                 void *context);
