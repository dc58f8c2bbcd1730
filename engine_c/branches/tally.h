/* Counts the shots of each outcome. */
#pragma once

#include "platform/list.h"

typedef struct {
    size_t words; /* in an outcome */
    size_t count;
    size_t most;         /* unless it is 0, a row past that many fails with SQ_UNSUITED */
    LIST(uint64_t) rows; /* each is a number of shots, then an outcome */
    size_t *table;       /* 1 + a row's number, or 0 */
    unsigned table_bits;
} Tally;

static inline uint64_t *tally_row(const Tally *tally, size_t number) {
    return tally->rows.items + number * (tally->words + 1);
}

/* An empty one for the same outcomes. */
static inline Tally tally_like(const Tally *tally) {
    return (Tally){.words = tally->words, .most = tally->most};
}

/* Adds a row without looking for its outcome, to a tally that is filled in no other way. */
bool tally_append(Worker *worker, Tally *tally, const uint64_t *outcome, uint64_t shots);
bool tally_add(Worker *worker, Tally *tally, const uint64_t *outcome, uint64_t shots);
/* Makes room for that many more outcomes, so that adding them cannot fail. */
bool tally_reserve(Worker *worker, Tally *tally, size_t outcomes);
bool tally_merge(Worker *worker, Tally *tally, const Tally *more);
void tally_release(Tally *tally);
