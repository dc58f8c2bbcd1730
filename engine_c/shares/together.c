#include "shares/together.h"

#include <string.h>

#include "shares/move.h"
#include "shares/ranks.h"

enum {
    /* From each rank. The estimate of a share then has a standard error below 2%. */
    SAMPLED_KEYS = 4096,
    SAMPLED_WORDS = 1 << 16,
};

/* The largest share that an exchange may be expected to leave, over the mean. */
#define EVEN_ENOUGH 1.08

static bool has_targets(const uint64_t *set, const Step *step) {
    for (size_t t = 0; t < step->target_count; t++)
        if (!get_bit(set, step->wires[t])) return false;
    return true;
}

static bool has_a_control(const uint64_t *set, const Step *step) {
    for (size_t i = step->target_count; i < step_width(step); i++)
        if (get_bit(set, step_qubit(step, i))) return true;
    return false;
}

/* When a qubit outside the set is flipped, branches that agree on the controls are flipped alike. So only the
 * controls leave the set. */
size_t together_follow(uint64_t *together, const Step *steps, size_t count) {
    for (const Step *step = steps; step < steps + count; step++) {
        if (step->kind == STEP_RESET || has_targets(together, step)) continue;
        if (step->kind == STEP_MIX) return (size_t)(step - steps);
        for (size_t i = step->target_count; i < step_width(step); i++)
            set_bit(together, step_qubit(step, i), false);
    }
    return count;
}

static bool add_constants(Worker *worker, uint64_t *together, const Sparse *state) {
    size_t words = state->words;
    uint64_t *ones = allocate_zeroed(worker, 2 * words, sizeof *ones);
    if (!ones) return false;
    uint64_t *zeros = ones + words;
    if (state->count && sparse_varying(worker, state, ones)) {
        const uint64_t *first = state->pages.items[0]->branches.keys;
        for (size_t w = 0; w < words; w++) {
            zeros[w] = ones[w] | ~first[w];
            ones[w] |= first[w];
        }
    }
    if (ranks_or(worker, ones, 2 * words))
        for (size_t w = 0; w < words; w++)
            together[w] |= ~(ones[w] & zeros[w]);
    memory_release(ones);
    return !failed(worker);
}

bool together_admit(Worker *worker, uint64_t *together, const Sparse *state, const Step *mix) {
    /* One page of each share is nearly always enough to show that a target varies. */
    Sparse glimpse = *state;
    glimpse.pages.count = smaller(1, state->pages.count);
    glimpse.count = pages_branch_count(&glimpse.pages);
    uint64_t *hoped = allocate_copy(worker, together, state->words, sizeof *hoped);
    if (hoped && add_constants(worker, hoped, &glimpse) && has_targets(hoped, mix))
        add_constants(worker, together, state);
    memory_release(hoped);
    return has_targets(together, mix);
}

typedef struct {
    const Step *steps;
    size_t count;
    Branches sample;
    double branches_per_key;
    uint64_t *set;
} Search;

/* The least set that together_follow takes through the first `mixes` mixes. False if there are fewer. */
static bool find_needs(Search *search, size_t mixes) {
    size_t end = 0;
    for (; mixes && end < search->count; end++)
        mixes -= search->steps[end].kind == STEP_MIX;
    if (mixes) return false;
    memset(search->set, 0, search->sample.words * sizeof *search->set);
    while (end--) {
        const Step *step = &search->steps[end];
        if (step->kind == STEP_MIX || has_a_control(search->set, step))
            for (size_t t = 0; t < step->target_count; t++)
                set_bit(search->set, step->wires[t], true);
    }
    return true;
}

/* Keys at random places, since neighbours are often alike. */
static void take_sample(Worker *worker, Search *search, const Sparse *state) {
    size_t words = state->words, count = state->count ? smaller(SAMPLED_KEYS, SAMPLED_WORDS / words) : 0;
    search->sample = (Branches){allocate(worker, count, words * sizeof(uint64_t)), NULL, count, words};
    if (failed(worker) || !count) return;
    search->branches_per_key = (double)state->count / (double)count;
    Random random = random_fork(&(Random){own_rank(worker)});
    Page *const *page = state->pages.items;
    for (size_t i = 0, passed = 0; i < count; i++) {
        size_t at = (size_t)(((double)i + random_uniform(&random)) * search->branches_per_key);
        for (at = smaller(at, state->count - 1); at - passed >= (*page)->branches.count; page++)
            passed += (*page)->branches.count;
        copy_words(key_at(&search->sample, i), key_at(&(*page)->branches, at - passed), words);
    }
}

static bool can_serve(Worker *worker, Search *search, size_t mixes) {
    if (!find_needs(search, mixes)) return false;
    size_t ranks = rank_count(worker);
    uint32_t *counts = allocate_zeroed(worker, ranks, sizeof *counts);
    double *shares = allocate(worker, ranks, sizeof *shares), total = 0, largest = 0;
    if (!failed(worker) && count_owners(worker, &search->sample, search->set, counts)) {
        for (size_t rank = 0; rank < ranks; rank++)
            shares[rank] = counts[rank] * search->branches_per_key;
        ranks_sum(worker, shares, ranks);
        for (size_t rank = 0; rank < ranks; rank++) {
            total += shares[rank];
            largest = fmax(largest, shares[rank]);
        }
    }
    memory_release(counts);
    memory_release(shares);
    return !failed(worker) && largest * (double)ranks <= EVEN_ENOUGH * total;
}

bool together_choose(Worker *worker, uint64_t *together, const Sparse *state, const Step *steps,
                     size_t count) {
    Search search = {.steps = steps, .count = count, .set = together};
    take_sample(worker, &search, state);
    /* Strides double and then halve, so that the search costs little beside the mixes that it serves. */
    size_t served = steps->kind == STEP_MIX, stride = 1;
    for (; can_serve(worker, &search, served + stride); stride *= 2)
        served += stride;
    while (stride /= 2)
        if (can_serve(worker, &search, served + stride)) served += stride;
    find_needs(&search, served);
    memory_release(search.sample.keys);
    return !failed(worker);
}
