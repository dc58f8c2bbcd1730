/* A state on a few qubits, as a plain array that takes each gate at once. Shots that go their own ways spend
 * their time here, so what matters is the cost of a call. Like branches, it prunes rounding residue. */
#pragma once

#include "steps/step.h"
#include "branches/view.h"

enum {
    MAX_SMALL_BITS = 10,
};

/* Position i is bit i of the index. */
typedef struct {
    Amplitude *amplitudes;
    size_t capacity;
    unsigned bits;
    size_t non_zero;
} Small;

/* Keeps the entries that there are. */
bool small_reserve(Worker *worker, Small *state, size_t bits);
void small_recount(Small *state);

/* Adds the other's positions above this one's. */
bool small_multiply(Worker *worker, Small *state, const Small *other);
/* Adds a position with one value. */
bool small_widen(Worker *worker, Small *state, bool value);

void small_apply(Small *state, const Step *gate);
void small_weigh(const Small *state, unsigned position, double *weights);
/* Keeps the entries where the position has that value, scaled. The position goes, and those above move down.
 * `kept` may be the state itself. */
bool small_collapse(Worker *worker, Small *kept, const Small *state, unsigned position, bool value,
                    double scale);

View small_view(const Small *state);
