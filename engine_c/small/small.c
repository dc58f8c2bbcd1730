#include "small/small.h"

#include <string.h>

static size_t small_size(const Small *state) {
    return (size_t)1 << state->bits;
}

bool small_reserve(Worker *worker, Small *state, size_t bits) {
    return list_reserve(worker, &state->amplitudes, &state->capacity,
                        state->amplitudes ? small_size(state) : 0, (size_t)1 << bits, sizeof(Amplitude));
}

void small_recount(Small *state) {
    size_t non_zero = 0;
    for (size_t i = 0; i < small_size(state); i++)
        non_zero += magnitude(state->amplitudes[i]) > 0;
    state->non_zero = non_zero;
}

bool small_multiply(Worker *worker, Small *state, const Small *other) {
    size_t size = small_size(state);
    if (!small_reserve(worker, state, state->bits + other->bits)) return false;
    Amplitude *amplitudes = state->amplitudes;
    for (size_t high = small_size(other); high--;) {
        Amplitude factor = other->amplitudes[high];
        for (size_t i = 0; i < size; i++)
            amplitudes[high * size + i] = multiply(amplitudes[i], factor);
    }
    state->bits += other->bits;
    state->non_zero *= other->non_zero;
    return true;
}

bool small_widen(Worker *worker, Small *state, bool value) {
    size_t size = small_size(state);
    if (!small_reserve(worker, state, state->bits + 1)) return false;
    if (value) memcpy(state->amplitudes + size, state->amplitudes, size * sizeof(Amplitude));
    memset(state->amplitudes + (value ? 0 : size), 0, size * sizeof(Amplitude));
    state->bits++;
    return true;
}

/* Returns the change in the number of non-zero entries, modulo 2^64. */
SPECIALISED size_t mix_groups(Amplitude *first, size_t size, size_t fixed, const Step *gate, size_t width,
                              size_t columns) {
    size_t offsets[1 << MAX_SMALL_BITS], change = 0;
    offsets[0] = 0;
    for (size_t t = 0; (size_t)1 << t < width; t++)
        for (size_t i = 0; i < (size_t)1 << t; i++)
            offsets[((size_t)1 << t) + i] = offsets[i] | (size_t)1 << gate->wires[t];
    const Amplitude *restrict matrix = gate->matrix;
    for (size_t index = 0; index < size; index = next_free(index, fixed)) {
        Amplitude inputs[1 << MAX_SMALL_BITS];
        double sizes[1 << MAX_SMALL_BITS];
        size_t present = 0;
#pragma GCC unroll 4
        for (size_t k = 0; k < columns; k++)
            present += (sizes[k] = magnitude(inputs[k] = first[index + offsets[k]])) > 0;
        if (!present) continue;
        change -= present;
#pragma GCC unroll 4
        for (size_t row = 0; row < width; row++) {
            Amplitude sum = AMPLITUDE_ZERO;
            double terms = 0;
#pragma GCC unroll 4
            for (size_t k = 0; k < columns; k++) {
                sum += multiply(inputs[k], matrix[row * columns + k]);
                terms += sizes[k] * (magnitude(matrix[row * columns + k]) * RESIDUE_RATIO);
            }
            bool kept = magnitude(sum) > terms;
            first[index + offsets[row]] = kept ? sum : AMPLITUDE_ZERO;
            change += kept;
        }
    }
    return change;
}

void small_apply(Small *state, const Step *gate) {
    size_t fixed = 0, size = small_size(state);
    Amplitude *first = state->amplitudes;
    for (size_t i = 0; i < step_width(gate); i++) {
        fixed |= (size_t)1 << step_qubit(gate, i);
        if (i >= gate->target_count) first += (size_t)literal_value(gate->wires[i]) << step_qubit(gate, i);
    }
    if (gate->kind == STEP_PHASE) {
        Amplitude factor = gate->matrix[0];
        for (size_t i = 0; i < size; i = next_free(i, fixed))
            first[i] = multiply(first[i], factor);
    } else if (gate->kind == STEP_FLIP) {
        for (size_t i = 0, distance = (size_t)1 << gate->wires[0]; i < size; i = next_free(i, fixed)) {
            Amplitude low = first[i];
            first[i] = first[i + distance];
            first[i + distance] = low;
        }
    } else if (gate->target_count == 1) {
        state->non_zero += mix_groups(first, size, fixed, gate, 2, 2);
    } else if (gate->target_count == 2) {
        state->non_zero += mix_groups(first, size, fixed, gate, 4, 4);
    } else {
        state->non_zero += mix_groups(first, size, fixed, gate, step_rows(gate), step_columns(gate));
    }
}

void small_weigh(const Small *state, unsigned position, double *weights) {
    size_t bit = (size_t)1 << position;
    Amplitude at_0 = AMPLITUDE_ZERO, at_1 = AMPLITUDE_ZERO;
    for (size_t i = 0; i < small_size(state); i = next_free(i, bit)) {
        at_0 += state->amplitudes[i] * state->amplitudes[i];
        at_1 += state->amplitudes[i + bit] * state->amplitudes[i + bit];
    }
    weights[0] = at_0[0] + at_0[1];
    weights[1] = at_1[0] + at_1[1];
}

bool small_collapse(Worker *worker, Small *kept, const Small *state, unsigned position, bool value,
                    double scale) {
    size_t bit = (size_t)1 << position, size = small_size(state), count = 0, non_zero = 0;
    if (!small_reserve(worker, kept, state->bits - 1)) return false;
    for (size_t i = 0; i < size; i = next_free(i, bit))
        non_zero += magnitude(kept->amplitudes[count++] = state->amplitudes[i + value * bit] * scale) > 0;
    kept->bits = state->bits - 1;
    kept->non_zero = non_zero;
    return true;
}

static Branches read_all(Worker *worker, const View *view, size_t part) {
    (void)part;
    uint64_t *keys = scratch(worker, SCRATCH_VIEW_KEYS, view->size * sizeof *keys, 0);
    if (!keys) return (Branches){0};
    for (size_t i = 0; i < view->size; i++)
        keys[i] = i;
    return (Branches){keys, ((const Small *)view->source)->amplitudes, view->size, 1};
}

View small_view(const Small *state) {
    static const uint32_t in_order[MAX_SMALL_BITS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
    return (View){state, 1, 1, small_size(state), in_order, read_all, summarise_branches};
}
