#include "steps/pair.h"

static const int exchanged[4] = {0, 2, 1, 3};

Pair pair_after(const Pair *second, const Pair *first) {
    Pair product = {0};
    for (int row = 0; row < 4; row++)
        for (int k = 0; k < 4; k++)
            for (int i = 0; i < 4; i++)
                product.m[4 * row + k] += multiply(second->m[4 * row + i], first->m[4 * i + k]);
    return product;
}

/* Applies a matrix to one bit of the entries' numbers: 1 and 2 are those of a column, 4 and 8 of a row. */
static inline void turn_bit(Pair *pair, int bit, Amplitude a, Amplitude b, Amplitude c, Amplitude d) {
    for (int i = 0; i < 16; i++) {
        if (i & bit) continue;
        Amplitude low = pair->m[i], high = pair->m[i | bit];
        pair->m[i] = multiply(a, low) + multiply(b, high);
        pair->m[i | bit] = multiply(c, low) + multiply(d, high);
    }
}

void pair_apply_before(Pair *pair, const Local *locals) {
    turn_bit(pair, 1, locals[0].m[0], locals[0].m[2], locals[0].m[1], locals[0].m[3]);
    turn_bit(pair, 2, locals[1].m[0], locals[1].m[2], locals[1].m[1], locals[1].m[3]);
}

void pair_apply_after(Pair *pair, const Local *locals) {
    turn_bit(pair, 4, locals[0].m[0], locals[0].m[1], locals[0].m[2], locals[0].m[3]);
    turn_bit(pair, 8, locals[1].m[0], locals[1].m[1], locals[1].m[2], locals[1].m[3]);
}

Pair pair_between(const Local *after, const Pair *pair, const Local *before) {
    Pair product = *pair;
    pair_apply_before(&product, before);
    pair_apply_after(&product, after);
    return product;
}

Pair pair_then_swap(const Pair *pair) {
    Pair swapped;
    for (int i = 0; i < 16; i++)
        swapped.m[i] = pair->m[4 * exchanged[i / 4] + i % 4];
    return swapped;
}

Pair pair_reversed(const Pair *pair) {
    Pair reversed;
    for (int i = 0; i < 16; i++)
        reversed.m[i] = pair->m[4 * exchanged[i / 4] + exchanged[i % 4]];
    return reversed;
}

void pair_apply_controlled(Pair *pair, int target, bool value, Local local) {
    int row = value << !target;
    Amplitude *low = pair->m + 4 * row, *high = pair->m + 4 * (row | 1 << target);
    for (int k = 0; k < 4; k++) {
        Amplitude zero = low[k], one = high[k];
        low[k] = multiply(local.m[0], zero) + multiply(local.m[1], one);
        high[k] = multiply(local.m[2], zero) + multiply(local.m[3], one);
    }
}

bool pair_is_controlled(const Pair *pair, int control, Local *blocks) {
    for (int row = 0; row < 4; row++) {
        for (int k = 0; k < 4; k++) {
            Amplitude entry = pair->m[4 * row + k];
            if (!((row ^ k) >> control & 1))
                blocks[k >> control & 1].m[2 * (row >> !control & 1) + (k >> !control & 1)] = entry;
            else if (!is_zero(entry))
                return false;
        }
    }
    return true;
}
