/* A bucket holds every branch that a pass's gates could bring together with its own, and fits the cache. */
#pragma once

#include "sparse/kernels.h"

/* The gates of an interfering pass. `mixers` has an entry for each, which is used where a mixer starts. */
typedef struct {
    const Step *steps;
    const Mixer *mixers;
    size_t count;
} MixGates;

/* Takes the branches out of `source`, applies the gates from number `first` on, and writes the results to
 * `output`. A bucket that outgrows the cache stops early; its pages record how far it got. */
bool bucket_apply(Worker *worker, PageList *source, const MixGates *gates, size_t first, PageList *output);
