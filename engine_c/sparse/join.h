/* Applies a mixer to a bucket that lives in the worker's scratch memory. */
#pragma once

#include "sparse/kernels.h"

/* Makes room in the bucket, whose arrays may move. */
bool bucket_reserve(Worker *worker, Branches *bucket, size_t capacity);

bool join(Worker *worker, Branches *bucket, const Mixer *mixer);
