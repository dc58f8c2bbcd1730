#include "plan/entries.h"

enum {
    /* A slot stands for this many of the block's 2x2 matrices. What fills fewer is not shared. */
    SLOT_MATRICES = 16,
};

/* To compare every two rows would cost more than to apply the matrix, so each meets only the next. */
static bool rows_orthonormal(const Amplitude *entries, size_t count, size_t length) {
    for (size_t start = 0; start < count; start += length) {
        Amplitude overlap = AMPLITUDE_ZERO;
        double total = 0;
        for (size_t i = start; i < start + length; i++) {
            total += weight(entries[i]);
            if (start) overlap += multiply(entries[i], conjugate(entries[i - length]));
        }
        if (!near_one(total) || !near_one(1 + magnitude(overlap))) return false;
    }
    return true;
}

static void copy_entries(Emitter *emitter, const sq_block *block, const sq_record *record, Entries *entries) {
    Amplitude *items =
        arena_take(emitter->worker, emitter->arena, entries->count * sizeof *items, sizeof *items);
    if (!items) return;
    for (size_t i = 0; i < entries->count; i++) {
        Amplitude entry = record_entry(block, record, i);
        items[i] = negligible(entry) ? AMPLITUDE_ZERO : entry;
        entries->non_zero += !negligible(entry);
    }
    entries->items = items;
    charge(emitter->worker, SQ_COST_SMALL_GATE * (double)entries->count);
    if (!rows_orthonormal(items, entries->count, (size_t)1 << record->target))
        fail(emitter->worker, SQ_INVALID);
}

static Entries *slot_for(Worker *worker, KnownEntries *known, const sq_block *block, const Entries *entries) {
    if (entries->count < 4 * SLOT_MATRICES) return NULL;
    if (!known->slots)
        known->slots = allocate_zeroed(worker, block->matrix_count / SLOT_MATRICES, sizeof *known->slots);
    return known->slots ? &known->slots[entries->operand / SLOT_MATRICES] : NULL;
}

Entries find_entries(Emitter *emitter, KnownEntries *known, const sq_block *block, const sq_record *record) {
    Entries entries = {.count = record_entry_count(record),
                       .operand = record->operand,
                       .prepares = record_kind(record) == SQ_PREPARE};
    Entries *slot = slot_for(emitter->worker, known, block, &entries);
    if (slot && slot->count == entries.count && slot->operand == entries.operand &&
        slot->prepares == entries.prepares)
        return *slot;
    copy_entries(emitter, block, record, &entries);
    if (slot) *slot = entries;
    return entries;
}

void known_entries_release(KnownEntries *known) {
    memory_release(known->slots);
    known->slots = NULL;
}
