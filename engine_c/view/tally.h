/* Counts the shots of each outcome. */
#pragma once

#include "platform/list.h"

typedef struct {
    size_t words; /* in an outcome */
    size_t count;
    LIST(uint64_t) rows; /* each is a number of shots, then an outcome */
    size_t *table;       /* 1 + a row's number, or 0 */
    unsigned table_bits;
} Tally;

bool tally_add(Worker *worker, Tally *tally, const uint64_t *outcome, uint64_t shots);
bool tally_merge(Worker *worker, Tally *tally, const Tally *more);
void tally_release(Tally *tally);
