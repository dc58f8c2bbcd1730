/* Cosine and sine of a fraction of a full turn. Whole quarters are taken out exactly, so they give exact
 * zeros, and nothing branches, so a loop over this is vectorised. */
#pragma once

#include "platform/bits.h"

typedef struct {
    double cosine, sine;
} Turn;

/* For a value below 2^52. A cast would keep a loop from being vectorised below AVX-512. */
SPECIALISED double small_to_double(uint64_t value) {
    union {
        uint64_t bits;
        double number;
    } shifted = {value | 0x4330000000000000u};
    return shifted.number - 0x1p52;
}

/* The angle is fraction / 2^64 turns. */
SPECIALISED Turn turn(uint64_t fraction) {
    uint64_t advanced = fraction + ((uint64_t)1 << 61); /* by an eighth, so that quarters round to nearest */
    double high = small_to_double(advanced << 2 >> 33) - 0x1p30, low = small_to_double(advanced & 0x7FFFFFFF);
    double x = (high * 0x1p31 + low) * (6.283185307179586476925 * 0x1p-64), square = x * x;

    /* Taylor's series. Within an eighth of a turn, the terms left out are below 2^-58. */
    double cosine = 0, sine = 0, factorial = 20922789888000; /* 16! */
#pragma GCC unroll 8
    for (int n = 16; n; n -= 2) {
        cosine = 1 / factorial - cosine * square;
        sine = 1 / (factorial * (n + 1)) - sine * square;
        factorial /= n * (n - 1);
    }
    cosine = 1 - cosine * square;
    sine = x - x * square * sine;

    /* The quarters' own cosine and sine are 0, 1 or -1. */
    double sign = 1 - small_to_double(advanced >> 62 & 2),
           across = sign * small_to_double(advanced >> 62 & 1);
    double along = sign - across;
    return (Turn){cosine * along - sine * across, sine * along + cosine * across};
}
