/* What the oracles share: the loop over pages, and moving a field to and from an array. */
#pragma once

#include "sparse/sparse.h"

typedef void PageOracle(const Branches *page, const void *context);

/* `nanoseconds` is a rough time for one branch. */
bool oracle_pass(Worker *worker, Sparse *state, size_t nanoseconds, PageOracle *oracle, const void *context);

void column_read(const Branches *page, sq_field field, uint64_t *values);
void column_xor(const Branches *page, sq_field field, const uint64_t *values);
