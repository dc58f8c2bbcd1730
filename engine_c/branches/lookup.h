/* Finds branches by their keys, in a view whose reads last. */
#pragma once

#include "branches/view.h"

typedef struct {
    const View *view;
    atomic_uint_least64_t *slots;
    unsigned bits;
} Lookup;

/* Either way the lookup needs lookup_release. */
bool lookup_init(Worker *worker, Lookup *lookup, const View *view);
void lookup_release(Lookup *lookup);

/* For each branch of a page, the amplitude at its key with `flips` flipped, or 0. */
void lookup_flipped(Worker *worker, const Lookup *lookup, const Branches *page, const uint64_t *flips,
                    Amplitude *found);
