/* An open hash table. A slot holds 1 + a branch's number, under enough of its hash that a probe rarely reads
 * a wrong key. Which slot a branch gets depends on the threads, but what a search finds does not. */
#include "branches/lookup.h"

enum {
    NUMBER_BITS = 44,
    PREFETCH_DISTANCE = 16,
};

#define NUMBER_MASK (((uint64_t)1 << NUMBER_BITS) - 1)

static void hash_page(const Branches *page, const uint64_t *flips, uint64_t *hashes) {
    for (size_t i = 0; i < page->count; i++) {
        uint64_t hash = 0;
        for (size_t w = 0; w < page->words; w++)
            hash = hash_word(hash, key_at(page, i)[w] ^ (flips ? flips[w] : 0));
        hashes[i] = hash_word(hash, 0);
    }
}

static size_t first_slot(const Lookup *lookup, uint64_t hash) {
    return hash >> (64 - lookup->bits);
}

static size_t next_slot(const Lookup *lookup, size_t slot) {
    return (slot + 1) & (((size_t)1 << lookup->bits) - 1);
}

static void prefetch_slot(const Lookup *lookup, const uint64_t *hashes, size_t i, size_t count) {
    if (i + PREFETCH_DISTANCE < count)
        __builtin_prefetch(&lookup->slots[first_slot(lookup, hashes[i + PREFETCH_DISTANCE])]);
}

static void insert_page(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    const Lookup *lookup = context;
    Branches page = lookup->view->read(worker, lookup->view, part);
    uint64_t hashes[PAGE_BRANCHES];
    hash_page(&page, NULL, hashes);
    for (size_t i = 0; i < page.count; i++) {
        prefetch_slot(lookup, hashes, i, page.count);
        uint64_t entry = hashes[i] << NUMBER_BITS | (part * PAGE_BRANCHES + i + 1);
        size_t slot = first_slot(lookup, hashes[i]);
        while (!atomic_compare_exchange_strong(&lookup->slots[slot], &(uint_least64_t){0}, entry))
            slot = next_slot(lookup, slot);
    }
}

bool lookup_init(Worker *worker, Lookup *lookup, const View *view) {
    unsigned bits = log2_up(view->size + view->size / 2 + 1);
    *lookup = (Lookup){view, allocate_zeroed(worker, (size_t)1 << bits, sizeof *lookup->slots), bits};
    return lookup->slots && for_each_part(worker, view, insert_page, lookup);
}

void lookup_release(Lookup *lookup) {
    memory_release(lookup->slots);
}

/* From `*slot` on, the next branch that has this hash. Its count is 0 if there is none. */
static Branches next_candidate(Worker *worker, const Lookup *lookup, uint64_t hash, size_t *slot) {
    for (uint64_t entry; (entry = atomic_load_explicit(&lookup->slots[*slot], memory_order_relaxed));) {
        *slot = next_slot(lookup, *slot);
        if ((entry & ~NUMBER_MASK) != hash << NUMBER_BITS) continue;
        size_t number = (entry & NUMBER_MASK) - 1;
        Branches page = lookup->view->read(worker, lookup->view, number / PAGE_BRANCHES);
        return branches_part(&page, number % PAGE_BRANCHES, 1);
    }
    return (Branches){0};
}

static bool is_flipped(const Branches *candidate, const uint64_t *key, const uint64_t *flips) {
    for (size_t w = 0; w < candidate->words; w++)
        if (candidate->keys[w] != (key[w] ^ flips[w])) return false;
    return true;
}

void lookup_flipped(Worker *worker, const Lookup *lookup, const Branches *page, const uint64_t *flips,
                    Amplitude *found) {
    uint64_t hashes[PAGE_BRANCHES];
    size_t slots[PAGE_BRANCHES];
    Branches candidates[PAGE_BRANCHES];
    hash_page(page, flips, hashes);
    /* Two rounds, so that the misses of the cache overlap. */
    for (size_t i = 0; i < page->count; i++) {
        prefetch_slot(lookup, hashes, i, page->count);
        slots[i] = first_slot(lookup, hashes[i]);
        candidates[i] = next_candidate(worker, lookup, hashes[i], &slots[i]);
        __builtin_prefetch(candidates[i].keys);
        __builtin_prefetch(candidates[i].amplitudes);
    }
    for (size_t i = 0; i < page->count; i++) {
        Branches candidate = candidates[i];
        while (candidate.count && !is_flipped(&candidate, key_at(page, i), flips))
            candidate = next_candidate(worker, lookup, hashes[i], &slots[i]);
        found[i] = candidate.count ? candidate.amplitudes[0] : AMPLITUDE_ZERO;
    }
}
