/* Complex numbers as (re, im) vectors, so that sums and scalings are single instructions. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef double Amplitude __attribute__((vector_size(16)));

#define AMPLITUDE_ZERO ((Amplitude){0, 0})
#define AMPLITUDE_ONE ((Amplitude){1, 0})
#define ROOT_HALF 0.70710678118654752440

/* A sum this much smaller than its terms is rounding residue, and counts as zero. */
#define RESIDUE_RATIO 0x1p-40

/* A matrix entry this close to 0, or a phase this close to an eighth of a turn, is taken to be exactly that.
 * It covers the rounding of an angle such as 3*pi. */
#define ENTRY_TOLERANCE 0x1p-46

/* A state whose weight is further from 1 than this, in double or in single precision, has gone wrong. */
#define NORM_TOLERANCE 1e-4
#define SINGLE_NORM_TOLERANCE 1e-2

static inline Amplitude multiply(Amplitude a, Amplitude b) {
    return a * b[0] + (Amplitude){a[1], a[0]} * (Amplitude){-b[1], b[1]};
}

static inline Amplitude conjugate(Amplitude a) {
    return (Amplitude){a[0], -a[1]};
}

static inline double weight(Amplitude a) {
    return a[0] * a[0] + a[1] * a[1];
}

/* Within a factor of 1.5 of the modulus, and unlike the weight it cannot underflow. */
static inline double magnitude(Amplitude a) {
    return fabs(a[0]) + fabs(a[1]);
}

static inline bool is_zero(Amplitude a) {
    return a[0] == 0 && a[1] == 0;
}

/* Keeps rounding from building up in the modulus of a product of phases. */
static inline Amplitude unit(Amplitude a) {
    return a / sqrt(weight(a));
}

/* exp(i pi eighths / 4) */
static inline Amplitude eighth_root(unsigned eighths) {
    const double r = ROOT_HALF;
    const double cosines[8] = {1, r, 0, -r, -1, -r, 0, r};
    return (Amplitude){cosines[eighths % 8], cosines[(eighths + 6) % 8]};
}
