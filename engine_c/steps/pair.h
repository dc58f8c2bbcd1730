/* Unitaries on two qubits. */
#pragma once

#include "steps/bloch.h"

/* Row by row; the first qubit is the lower bit of an index. */
typedef struct {
    Amplitude m[16];
} Pair;

#define PAIR_IDENTITY ((Pair){{[0] = {1, 0}, [5] = {1, 0}, [10] = {1, 0}, [15] = {1, 0}}})

Pair pair_after(const Pair *second, const Pair *first);
/* These take a local gate for each qubit. */
void pair_apply_before(Pair *pair, const Local *locals);
void pair_apply_after(Pair *pair, const Local *locals);
/* The locals `before`, then the pair, then the locals `after`. */
Pair pair_between(const Local *after, const Pair *pair, const Local *before);
/* The pair, and then a swap. */
Pair pair_then_swap(const Pair *pair);
/* The same gate, written with its qubits in the other order. */
Pair pair_reversed(const Pair *pair);

/* Follows it by a local gate on qubit `target`, 0 or 1, where the other has that value. */
void pair_apply_controlled(Pair *pair, int target, bool value, Local local);
/* Whether it keeps that qubit's value. If so, `blocks` get what it does to the other for each value. */
bool pair_is_controlled(const Pair *pair, int control, Local *blocks);
