/* The join for a mix that has no slots. Its work grows with the branches that are there, times the rows. */
#pragma once

#include "sparse/kernels.h"

/* Writes the whole bucket, after the mix, to `output`. */
bool join_wide(Worker *worker, const Branches *bucket, const Mixer *mixer, PageList *output);
