/* A machine vector of amplitudes. */

typedef REAL Real;
typedef REAL_BITS RealBits;
typedef Real Reals __attribute__((vector_size(VECTOR_BYTES)));
typedef RealBits Mask __attribute__((vector_size(VECTOR_BYTES)));

typedef struct {
    Reals re, im;
} Pack;

enum {
    LANES = VECTOR_BYTES / sizeof(Real),
    LANE_BITS = (LANES >= 2) + (LANES >= 4) + (LANES >= 8) + (LANES >= 16),
};

SPECIALISED Mask lane_numbers(void) {
    Mask numbers = {0};
#pragma GCC unroll 16
    for (RealBits lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
}

/* Set in the lanes whose number agrees with the match. */
SPECIALISED Mask matching_lanes(Match match) {
    return (lane_numbers() & (RealBits)(match.mask % LANES)) == (RealBits)(match.value % LANES);
}

SPECIALISED Reals broadcast(double value) {
    return (Real)value - (Reals){0};
}

SPECIALISED Reals blend(Mask mask, Reals where_set, Reals elsewhere) {
    return (Reals)(((Mask)where_set & mask) | ((Mask)elsewhere & ~mask));
}

/* Lane i takes lane i ^ `flipped`. */
SPECIALISED Reals exchange_lanes(Reals reals, RealBits flipped) {
#ifdef __clang__
    return __builtin_shufflevector(reals, lane_numbers() ^ flipped);
#else
    return __builtin_shuffle(reals, lane_numbers() ^ flipped);
#endif
}

SPECIALISED Pack pack_of(Amplitude amplitude) {
    return (Pack){broadcast(amplitude[0]), broadcast(amplitude[1])};
}

SPECIALISED Pack pack_blend(Mask mask, Pack where_set, Pack elsewhere) {
    return (Pack){blend(mask, where_set.re, elsewhere.re), blend(mask, where_set.im, elsewhere.im)};
}

SPECIALISED Pack pack_exchange(Pack pack, RealBits flipped) {
    return (Pack){exchange_lanes(pack.re, flipped), exchange_lanes(pack.im, flipped)};
}

SPECIALISED Pack pack_multiply(Pack a, Pack b) {
    return (Pack){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

SPECIALISED Pack pack_multiply_add(Pack sum, Pack a, Pack b) {
    return (Pack){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}
