#include "branches/urn.h"

#include <stdlib.h>

static int compare_tickets(const void *first, const void *second) {
    const Ticket *a = first, *b = second;
    for (size_t w = 0; w < a->words; w++)
        if (a->outcome[w] != b->outcome[w]) return a->outcome[w] < b->outcome[w] ? -1 : 1;
    return 0;
}

bool urn_fill(Worker *worker, Urn *urn, const Tally *tally) {
    urn->leaves = odds_leaves(tally->count);
    urn->tickets = allocate(worker, tally->count, sizeof *urn->tickets);
    urn->shots = allocate_zeroed(worker, 2 * urn->leaves, sizeof *urn->shots);
    if (failed(worker)) return false;
    for (size_t i = 0; i < tally->count; i++)
        urn->tickets[i] = (Ticket){tally_row(tally, i) + 1, tally->words};
    qsort(urn->tickets, tally->count, sizeof *urn->tickets, compare_tickets);
    for (size_t i = 0; i < tally->count; i++)
        urn->shots[urn->leaves + i] = urn->tickets[i].outcome[-1];
    for (size_t node = urn->leaves; --node;)
        urn->shots[node] = urn->shots[2 * node] + urn->shots[2 * node + 1];
    return true;
}

const uint64_t *urn_draw(Urn *urn, Random *random) {
    uint64_t shot = urn->leaves > 1 ? random_below(random, urn->shots[1]) : 0;
    size_t node = 1;
    while (node < urn->leaves) {
        urn->shots[node]--;
        bool second = shot >= urn->shots[2 * node];
        shot -= second ? urn->shots[2 * node] : 0;
        node = 2 * node + second;
    }
    urn->shots[node]--;
    return urn->tickets[node - urn->leaves].outcome;
}

void urn_release(Urn *urn) {
    memory_release(urn->tickets);
    memory_release(urn->shots);
    *urn = (Urn){0};
}
