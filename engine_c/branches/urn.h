/* Draws the shots of a tally one by one, in random order. */
#pragma once

#include "branches/tally.h"
#include "platform/random.h"

typedef struct {
    const uint64_t *outcome;
    size_t words;
} Ticket;

typedef struct {
    Ticket *tickets; /* sorted, since the order of a tally's rows can depend on the threads */
    size_t leaves;
    uint64_t *shots; /* left under each node of a binary tree, where node i has the children 2i and 2i + 1 */
} Urn;

/* The tally must outlast the urn. Either way the urn needs urn_release. */
bool urn_fill(Worker *worker, Urn *urn, const Tally *tally);
/* The outcome of one of the shots that are left. */
const uint64_t *urn_draw(Urn *urn, Random *random);
void urn_release(Urn *urn);
