#include "state/misread.h"

#include "branches/portion.h"

/* The shots that it flips in a row go to a row of their own, unless they are all that the row has. */
static void misread_rows(Worker *worker, Tally *tally, const Misread *misread, uint64_t *outcome,
                         Random *random) {
    for (size_t number = 0, count = tally->count; number < count; number++) {
        if (number % 4096 == 4095 && !keep_going(worker)) return;
        uint64_t *row = tally_row(tally, number);
        bool value = get_bit(row + 1, misread->bit);
        uint64_t flipped = portion_of(random, *row, misread->chances[value]);
        if (flipped == *row) {
            set_bit(row + 1, misread->bit, !value);
        } else if (flipped) {
            *row -= flipped;
            copy_words(outcome, row + 1, tally->words);
            set_bit(outcome, misread->bit, !value);
            if (!tally_append(worker, tally, outcome, flipped)) return;
        }
    }
}

static void merge_equal_rows(Worker *worker, Tally *tally) {
    Tally merged = tally_like(tally);
    if (spend(worker, SQ_COST_DRAW * (double)tally->count)) tally_merge(worker, &merged, tally);
    tally_release(tally);
    memory_release(merged.table); /* which the next flips would put out of date */
    *tally = (Tally){.words = merged.words, .count = merged.count, .most = merged.most, .rows = merged.rows};
}

/* Rows are merged whenever they have doubled, so that the work follows the outcomes and not the shots. */
bool misread_tally(Worker *worker, Tally *tally, const MisreadList *misreads, Random *random) {
    uint64_t *outcome = allocate(worker, tally->words, sizeof *outcome);
    for (size_t i = 0, distinct = tally->count; i < misreads->count && !failed(worker); i++) {
        if (tally->count >= 2 * distinct) {
            merge_equal_rows(worker, tally);
            distinct = tally->count;
        }
        if (!failed(worker) && spend(worker, SQ_COST_ROW * (double)tally->count))
            misread_rows(worker, tally, &misreads->items[i], outcome, random);
    }
    memory_release(outcome);
    return !failed(worker);
}
