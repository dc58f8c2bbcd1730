/* The one parallel loop. */
#pragma once

#include "platform/engine.h"

typedef void Task(Worker *worker, void *job, size_t index);

/* Runs `task` for each index below `count`, on the worker's team when `work`, a rough time in nanoseconds,
 * is worth waking it for. Stops early and returns false once anything fails.
 *
 * Results must not depend on which thread takes which index, nor on how many threads there are. */
bool parallel_for(Worker *worker, size_t count, size_t work, Task *task, void *job);

/* Where share `index` starts when `total` items are dealt into `shares` consecutive shares. */
static inline size_t share_start(size_t total, size_t shares, size_t index) {
    return total * index / shares;
}
