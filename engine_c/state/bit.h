/* What a classical bit holds: 0, 1, or one of these. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Plus the qubit whose measurement is still to fill it. */
#define DEFERRED 2u
/* Plus the place of a parity of symbols, in a frame. */
#define SYMBOLIC 0x80000000u

static inline bool is_symbolic(uint32_t bit) {
    return bit >= SYMBOLIC;
}

static inline bool is_deferred(uint32_t bit) {
    return bit >= DEFERRED && !is_symbolic(bit);
}
