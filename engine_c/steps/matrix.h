/* The one place that decides what a 2x2 unitary does to a branch. */
#pragma once

#include "platform/amplitude.h"

typedef enum {
    MATRIX_DIAGONAL,
    MATRIX_ANTIDIAGONAL,
    MATRIX_MIXING, /* no entry is negligible, so each has a phase */
} MatrixKind;

static inline bool negligible(Amplitude entry) {
    return magnitude(entry) <= ENTRY_TOLERANCE;
}

/* Opposite entries of a unitary have one modulus, so if rounding has left either negligible, both are. */
static inline MatrixKind classify_matrix(const Amplitude *matrix) {
    if (negligible(matrix[1]) || negligible(matrix[2])) return MATRIX_DIAGONAL;
    return negligible(matrix[0]) || negligible(matrix[3]) ? MATRIX_ANTIDIAGONAL : MATRIX_MIXING;
}
