/* The one place that decides which gates are Clifford gates. */
#pragma once

#include "steps/ising.h"
#include "steps/step.h"

/* So that lifting's own error does not hide one. */
#define CLIFFORD_TOLERANCE LIFT_TOLERANCE

/* Of a turn, in a number that is not zero. */
static inline unsigned nearest_quarters(Amplitude a) {
    bool imaginary = fabs(a[1]) > fabs(a[0]);
    return imaginary + 2u * (a[imaginary] < 0);
}

static inline bool is_quarter_turn(Amplitude a) {
    return (fabs(a[0]) <= CLIFFORD_TOLERANCE) | (fabs(a[1]) <= CLIFFORD_TOLERANCE);
}

/* A phase where that many literals hold: a power of S, or CZ. */
static inline bool is_clifford_phase(Amplitude factor, size_t literals) {
    return !literals || (is_quarter_turn(factor) && (literals == 1 || nearest_quarters(factor) == 0 ||
                                                     (literals == 2 && nearest_quarters(factor) == 2)));
}

/* Up to a global phase, a mix is a phase gate, a real reflection, and another phase gate. These have the
 * arguments of the two. */
static inline Amplitude phase_before(const Amplitude *mix) {
    return multiply(mix[1], conjugate(mix[0]));
}

static inline Amplitude phase_after(const Amplitude *mix) {
    return multiply(mix[2], conjugate(mix[0]));
}

/* Whether the reflection is a Hadamard. */
static inline bool is_even_mix(const Amplitude *mix) {
    return fabs(weight(mix[0]) - weight(mix[1])) <= CLIFFORD_TOLERANCE;
}

static inline bool is_clifford_mix(const Amplitude *mix) {
    return is_even_mix(mix) && is_quarter_turn(phase_before(mix)) && is_quarter_turn(phase_after(mix));
}

/* An X or a Z on one qubit, or a global phase. */
static inline bool is_pauli(const Step *step) {
    if (step->kind == STEP_GLOBAL_PHASE) return true;
    if (!is_gate(step) || step_width(step) != 1) return false;
    return step->kind == STEP_FLIP || (step->kind == STEP_PHASE && is_quarter_turn(step->matrix[0]) &&
                                       nearest_quarters(step->matrix[0]) == 2);
}
