#include "branches/tally.h"

#include <string.h>

#include "platform/bits.h"

/* The outcome's entry in the table, or the empty one where it belongs. */
static size_t *find_entry(const Tally *tally, const uint64_t *outcome) {
    uint64_t hash = 0;
    for (size_t w = 0; w < tally->words; w++)
        hash = hash_word(hash, outcome[w]);
    size_t last = ((size_t)1 << tally->table_bits) - 1, at = hash_word(hash, 0) >> (64 - tally->table_bits);
    while (tally->table[at] &&
           memcmp(tally_row(tally, tally->table[at] - 1) + 1, outcome, tally->words * sizeof *outcome))
        at = (at + 1) & last;
    return &tally->table[at];
}

static bool reserve_table(Worker *worker, Tally *tally, size_t outcomes) {
    if (2 * outcomes <= (size_t)1 << tally->table_bits) return true;
    unsigned bits = (unsigned)larger(log2_up(2 * outcomes), tally->table_bits + 2);
    size_t *table = allocate_zeroed(worker, (size_t)1 << bits, sizeof *table);
    if (!table) return false;
    memory_release(tally->table);
    tally->table = table;
    tally->table_bits = bits;
    for (size_t number = 0; number < tally->count; number++)
        *find_entry(tally, tally_row(tally, number) + 1) = number + 1;
    return true;
}

bool tally_append(Worker *worker, Tally *tally, const uint64_t *outcome, uint64_t shots) {
    if (tally->most && tally->count == tally->most) return fail(worker, SQ_UNSUITED);
    if (!LIST_RESERVE(worker, tally->rows, tally->rows.count + tally->words + 1)) return false;
    tally->rows.count += tally->words + 1;
    uint64_t *row = tally_row(tally, tally->count++);
    row[0] = shots;
    copy_words(row + 1, outcome, tally->words);
    return true;
}

bool tally_add(Worker *worker, Tally *tally, const uint64_t *outcome, uint64_t shots) {
    if (!reserve_table(worker, tally, tally->count + 1)) return false;
    size_t *entry = find_entry(tally, outcome);
    if (!*entry) {
        if (!tally_append(worker, tally, outcome, 0)) return false;
        *entry = tally->count;
    }
    *tally_row(tally, *entry - 1) += shots;
    return true;
}

bool tally_reserve(Worker *worker, Tally *tally, size_t outcomes) {
    return reserve_table(worker, tally, tally->count + outcomes) &&
           LIST_RESERVE(worker, tally->rows, (tally->count + outcomes) * (tally->words + 1));
}

bool tally_merge(Worker *worker, Tally *tally, const Tally *more) {
    for (size_t number = 0; number < more->count; number++)
        if (!tally_add(worker, tally, tally_row(more, number) + 1, *tally_row(more, number))) return false;
    return true;
}

void tally_release(Tally *tally) {
    LIST_RELEASE(tally->rows);
    memory_release(tally->table);
}
