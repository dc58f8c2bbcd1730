/* A state held as a vector over some of its positions. The others are constant: the same in every branch.
 *
 * The vector is stored a machine vector of real parts at a time, followed by their imaginary parts. */
#pragma once

#include "steps/step.h"
#include "branches/view.h"

enum {
    MAX_DENSE_BITS = 48,
    CONSTANT = 0xFF,
    /* Steps that a vector plans together. */
    DENSE_BATCH = 4096,
};

typedef struct {
    void *data;
    unsigned bits;
    uint32_t position_of[MAX_DENSE_BITS];
    size_t words;
    uint8_t *bit_of; /* for each position its bit of the index, or CONSTANT */
    uint64_t *base;  /* a key with the constant positions' values */
} Dense;

static inline size_t dense_size(const Dense *state) {
    return (size_t)1 << state->bits;
}

static inline bool moves_constant(const Dense *state, const Step *step) {
    for (size_t t = 0; is_gate(step) && t < step->target_count; t++)
        if (state->bit_of[step->wires[t]] == CONSTANT) return true;
    return false;
}

/* Sets the positions that are in the vector. */
static inline void dense_varying(const Dense *state, uint64_t *varying) {
    for (unsigned bit = 0; bit < state->bits; bit++)
        set_bit(varying, state->position_of[bit], true);
}

/* Of a vector over that many bits, which may be far too many. */
double dense_bytes(const Worker *worker, size_t bits);
/* The weight up to which a whole vector's worth of entries may be rounding residue. */
double dense_residue(const Worker *worker);

/* A vector over the positions in `varying`, from a view whose other positions are constant. Each of these
 * three leaves a state that needs dense_release, whether it fails or not. */
bool dense_from_view(Worker *worker, Dense *state, const View *view, const uint64_t *varying);
bool dense_copy(Worker *worker, Dense *copy, const Dense *state);
/* Makes a position constant, as sparse_collapse does. */
bool dense_collapse(Worker *worker, Dense *state, uint32_t position, bool outcome, const double *weights,
                    Dense *other);
void dense_release(Dense *state);

/* Lengthens the keys, with positions that are constant at 0. */
bool dense_resize_keys(Worker *worker, Dense *state, size_t words);
/* Brings constant positions into the vector, in the state `other`, which has 2^count amplitudes. */
bool dense_multiply(Worker *worker, Dense *state, const uint32_t *positions, size_t count,
                    const Amplitude *other);
/* Brings one in at the value that it has. */
bool dense_widen(Worker *worker, Dense *state, uint32_t position);

/* Gates whose targets are not constant. Their global phase is multiplied into `phase`. */
bool dense_apply(Worker *worker, Dense *state, const Step *steps, size_t count, Amplitude *phase);
/* Tries to apply a run of flips, phases and resets that may use the constant positions as working space. That
 * succeeds if they are constant again at its end. */
bool dense_borrow(Worker *worker, Dense *state, const Step *steps, size_t count, Amplitude *phase);

/* A side whose weight is only residue gets 0. */
bool dense_weigh(Worker *worker, const Dense *state, uint32_t position, double *weights);
/* Entries so small that all of them together could be residue read as 0. */
View dense_view(const Dense *state);
Amplitude dense_amplitude(Worker *worker, const Dense *state, const uint64_t *key);
/* The keys of one part of the view, in the worker's scratch memory. */
Branches dense_part_keys(Worker *worker, const Dense *state, size_t part);
