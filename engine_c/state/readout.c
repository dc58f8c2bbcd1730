/* Writes out the whole state. The product grows in the caller's memory a factor at a time: each branch of the
 * factor gives a scaled copy of what is there, and the copy that replaces the original is made last. */
#include <string.h>

#include "state/factors.h"
#include "state/queries.h"

/* Turns keys of positions into keys of qubits. Neighbouring keys differ in few bits, so only those move. */
typedef struct {
    const Factor *factor;
    uint64_t *positions, *qubits; /* the latest key, both ways; zeroed at first */
} Placer;

static void place_next(Placer *placer, const uint64_t *key, size_t words) {
    for (size_t w = 0; w < words; w++) {
        for (uint64_t changed = key[w] ^ placer->positions[w]; changed; changed &= changed - 1) {
            uint32_t qubit = placer->factor->qubits.items[64 * w + lowest_bit(changed)];
            placer->qubits[qubit / 64] ^= bit_mask(qubit);
        }
        placer->positions[w] = key[w];
    }
}

/* Takes a key of qubits. Returns false to stop. */
typedef bool Visit(void *context, const uint64_t *key, Amplitude amplitude);

static bool visit_branches(Worker *worker, const State *state, const Factor *factor, Visit *visit,
                           void *context) {
    View view = factor_view(factor);
    Placer placer = {factor, allocate_zeroed(worker, view.words, sizeof(uint64_t)),
                     allocate_zeroed(worker, words_for(state->qubits), sizeof(uint64_t))};
    for (size_t part = 0; part < view.parts && keep_going(worker); part++) {
        Branches branches = view.read(worker, &view, part);
        for (size_t i = 0; i < branches.count; i++) {
            if (is_zero(branches.amplitudes[i])) continue;
            place_next(&placer, key_at(&branches, i), view.words);
            if (!visit(context, placer.qubits, branches.amplitudes[i])) break;
        }
    }
    memory_release(placer.positions);
    memory_release(placer.qubits);
    return !failed(worker);
}

/* A copy this long is worth a look at the clock. */
static bool after_copy(Worker *worker, size_t length) {
    return length < PAGE_BRANCHES || keep_going(worker);
}

typedef struct {
    Worker *worker;
    Amplitude *origin; /* the entry where every qubit that has a factor is 0 */
    size_t filled;     /* the qubits of the factors so far, and how many entries they span */
    size_t length;
    Amplitude at_zero;
} Vector;

static bool copy_entries(const Vector *vector, size_t offset, Amplitude scale) {
    size_t index = 0;
    do {
        vector->origin[offset + index] = multiply(vector->origin[index], scale);
    } while ((index = next_free(index, ~vector->filled)));
    return after_copy(vector->worker, vector->length);
}

static bool extend_vector(void *context, const uint64_t *key, Amplitude amplitude) {
    Vector *vector = context;
    if (*key) return copy_entries(vector, *key, amplitude);
    vector->at_zero = amplitude;
    return true;
}

bool state_vector(Worker *worker, const State *state, Amplitude *entries) {
    uint64_t base = 0;
    place_basis_qubits(state, &base);
    Vector vector = {worker, entries + base, 0, 1, AMPLITUDE_ZERO};
    *vector.origin = state->phase;
    for (uint32_t entry = 0; entry < state->factors.count; entry++) {
        const Factor *factor = factor_at(state, entry);
        if (!factor) continue;
        vector.at_zero = AMPLITUDE_ZERO;
        if (!visit_branches(worker, state, factor, extend_vector, &vector)) return false;
        copy_entries(&vector, 0, vector.at_zero);
        for (size_t i = 0; i < factor->qubits.count; i++)
            if (factor->qubits.items[i] != VACANT) vector.filled |= bit_mask(factor->qubits.items[i]);
        vector.length <<= factor_qubit_count(factor);
    }
    return !failed(worker);
}

typedef struct {
    Worker *worker;
    const Branches *all;
    size_t length; /* of the product of the factors so far */
    size_t end;    /* of its copies */
    uint64_t *first_key;
    Amplitude first_amplitude;
} Listing;

static bool copy_rows(const Listing *listing, size_t start, const uint64_t *key, Amplitude scale) {
    const Branches *all = listing->all;
    for (size_t i = 0; i < listing->length; i++) {
        for (size_t w = 0; w < all->words; w++)
            key_at(all, start + i)[w] = key_at(all, i)[w] | key[w];
        all->amplitudes[start + i] = multiply(all->amplitudes[i], scale);
    }
    return after_copy(listing->worker, listing->length);
}

static bool extend_listing(void *context, const uint64_t *key, Amplitude amplitude) {
    Listing *listing = context;
    size_t start = listing->end;
    if ((listing->end += listing->length) > listing->all->count) return fail(listing->worker, SQ_INVALID);
    if (start) return copy_rows(listing, start, key, amplitude);
    copy_words(listing->first_key, key, listing->all->words);
    listing->first_amplitude = amplitude;
    return true;
}

bool state_branches(Worker *worker, const State *state, const Branches *all) {
    Listing listing = {worker,        all, 1, 0, allocate_zeroed(worker, all->words, sizeof(uint64_t)),
                       AMPLITUDE_ZERO};
    memset(all->keys, 0, all->words * sizeof *all->keys);
    place_basis_qubits(state, all->keys);
    all->amplitudes[0] = state->phase;
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++) {
        if (!factor_at(state, entry)) continue;
        listing.end = 0;
        if (visit_branches(worker, state, factor_at(state, entry), extend_listing, &listing))
            copy_rows(&listing, 0, listing.first_key, listing.first_amplitude);
        listing.length = listing.end;
    }
    if (listing.length != all->count) fail(worker, SQ_INVALID);
    memory_release(listing.first_key);
    return !failed(worker);
}
