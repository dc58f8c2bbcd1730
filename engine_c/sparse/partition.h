/* Deals branches into partitions, so that those which agree on the idle qubits come together. */
#pragma once

#include "branches/pages.h"

/* Empties `source` into `count` new lists, each in the source's order. `idle` is a key with the idle qubits
 * set. Different salts give unrelated partitions. NULL on failure, when the branches are lost. */
PageList *partition_pages(Worker *worker, PageList *source, const uint64_t *idle, uint64_t salt,
                          size_t count);

void partitions_release(Worker *worker, PageList *partitions, size_t count);
