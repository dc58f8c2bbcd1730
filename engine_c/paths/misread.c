#include "paths/misread.h"

/* Shots that are yet to meet the readout errors from some number on. */
typedef struct {
    Tally rows; /* a stack */
    LIST(size_t) firsts;
} Unread;

/* Each error takes some of the row's shots away to a row of their own. Returns how many are left. */
static uint64_t misread_row(Worker *worker, Unread *unread, uint64_t *outcome, uint64_t shots, size_t first,
                            const MisreadList *misreads, Random *random) {
    for (size_t i = first; i < misreads->count && shots; i++) {
        const Misread *misread = &misreads->items[i];
        bool value = get_bit(outcome, misread->bit);
        uint64_t flipped = random_binomial(random, shots, misread->chances[value]);
        if (!flipped) continue;
        set_bit(outcome, misread->bit, !value);
        if (tally_append(worker, &unread->rows, outcome, flipped)) LIST_PUSH(worker, unread->firsts, i + 1);
        set_bit(outcome, misread->bit, value);
        shots -= flipped;
    }
    return shots;
}

bool misread_tally(Worker *worker, Tally *tally, const MisreadList *misreads, Random *random) {
    Unread unread = {.rows = *tally};
    *tally = (Tally){.words = unread.rows.words};
    uint64_t *row = allocate(worker, tally->words + 1, sizeof *row);
    while (unread.firsts.count < unread.rows.count && LIST_PUSH(worker, unread.firsts, 0)) {
    }
    for (size_t turn = 1; unread.rows.count && (turn % 256 ? !failed(worker) : keep_going(worker)); turn++) {
        size_t first = unread.firsts.items[--unread.firsts.count];
        if (!spend(worker, SQ_COST_DRAW + SQ_COST_ROW * (double)(misreads->count - first))) break;
        copy_words(row, tally_row(&unread.rows, --unread.rows.count), tally->words + 1);
        unread.rows.rows.count -= tally->words + 1;
        uint64_t left = misread_row(worker, &unread, row + 1, *row, first, misreads, random);
        if (left) tally_add(worker, tally, row + 1, left);
    }
    memory_release(row);
    tally_release(&unread.rows);
    LIST_RELEASE(unread.firsts);
    return !failed(worker);
}
