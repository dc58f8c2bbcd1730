/* Sharing shots among outcomes. With a random stream they are drawn. With NULL each outcome gets its expected
 * share, rounded; so whatever samples SQ_EXACT_SHOTS in that way finds the exact distribution. */
#pragma once

#include "platform/random.h"

/* As random_split. */
uint64_t portion_split(Random *random, uint64_t shots, double first_weight, double second_weight);
/* As random_deal. Rounded shares need not add up to the shots. */
void portion_deal(Random *random, Odds odds, uint64_t shots, Dealt *dealt, void *context);

/* How many of the shots meet with something of that probability. */
static inline uint64_t portion_of(Random *random, uint64_t shots, double probability) {
    return random ? random_binomial(random, shots, probability)
                  : portion_split(NULL, shots, 1 - probability, probability);
}
