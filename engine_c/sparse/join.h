/* Applies a mixer to a bucket that lives in the worker's scratch memory. */
#pragma once

#include "sparse/kernels.h"

/* Makes room in the bucket, whose arrays may move. */
bool bucket_reserve(Worker *worker, Branches *bucket, size_t capacity);

/* Selects the branches that the mixer changes, and finds the group of each. */
bool group_branches(Worker *worker, const Branches *bucket, const Mixer *mixer, Groups *groups);

bool join(Worker *worker, Branches *bucket, const Mixer *mixer);
