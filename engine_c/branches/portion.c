#include "branches/portion.h"

#include <math.h>

static uint64_t rounded_share(uint64_t shots, double weight, double total) {
    return weight > 0 ? (uint64_t)((double)shots * (weight / total) + 0.5) : 0;
}

uint64_t portion_split(Random *random, uint64_t shots, double first_weight, double second_weight) {
    if (random) return random_split(random, shots, first_weight, second_weight);
    /* The smaller share keeps its digits. */
    uint64_t fewer = rounded_share(shots, fmin(first_weight, second_weight), first_weight + second_weight);
    return second_weight <= first_weight ? fewer : shots - fewer;
}

void portion_deal(Random *random, Odds odds, uint64_t shots, Dealt *dealt, void *context) {
    if (random) {
        random_deal(random, odds, shots, dealt, context);
        return;
    }
    const double *weights = odds_weights(odds);
    for (size_t outcome = 0; outcome < odds.count; outcome++) {
        uint64_t share = rounded_share(shots, weights[outcome], odds.nodes[1]);
        if (share) dealt(context, outcome, share);
    }
}
