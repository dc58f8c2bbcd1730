#include "sparse/touched.h"

enum {
    LONG_KEY_WORDS = 8,
    MAX_TESTED_WORDS = 4,
    /* At most one branch in this many is taken. */
    RARITY = 8,
};

/* One control of each gate. A branch in which none of them holds is never changed, nor mixed with another. */
typedef struct {
    struct {
        size_t word;
        uint64_t bits[2]; /* of the controls that hold at 0, and at 1 */
    } tests[MAX_TESTED_WORDS];
    size_t count;
} Triggers;

static bool add_trigger(Triggers *triggers, const Step *gate) {
    if (!gate->literal_count) return false;
    uint32_t literal = *step_literals(gate);
    for (size_t i = 1; i < gate->literal_count && !literal_value(literal); i++)
        literal = step_literals(gate)[i]; /* most bits of a long key are 0 */
    size_t word = literal_index(literal) / 64, test = 0;
    while (test < triggers->count && triggers->tests[test].word != word)
        test++;
    if (test == MAX_TESTED_WORDS) return false;
    triggers->count = larger(triggers->count, test + 1);
    triggers->tests[test].word = word;
    triggers->tests[test].bits[literal_value(literal)] |= bit_mask(literal_index(literal));
    return true;
}

static bool is_triggered(const Triggers *triggers, const uint64_t *key) {
    uint64_t holding = 0;
    for (size_t i = 0; i < triggers->count; i++) {
        uint64_t word = key[triggers->tests[i].word];
        holding |= (~word & triggers->tests[i].bits[0]) | (word & triggers->tests[i].bits[1]);
    }
    return holding;
}

/* Each is a page's number times PAGE_BRANCHES, plus a place in it. */
typedef LIST(size_t) BranchNumbers;

static bool find_few(Worker *worker, const Sparse *state, const Triggers *triggers, BranchNumbers *found) {
    for (size_t p = 0; p < state->pages.count; p++) {
        const Branches *page = &state->pages.items[p]->branches;
        for (size_t i = 0; i < page->count; i++)
            if (is_triggered(triggers, key_at(page, i)) &&
                (RARITY * found->count >= state->count || !LIST_PUSH(worker, *found, p * PAGE_BRANCHES + i)))
                return false;
    }
    return true;
}

/* The state's last branch fills the gap, so the numbers before it stay right. */
static void move_branch(Worker *worker, Sparse *state, size_t number, Sparse *touched) {
    Page **last_page = &state->pages.items[state->pages.count - 1];
    Branches *last = &(*last_page)->branches,
             gap = branches_part(&state->pages.items[number / PAGE_BRANCHES]->branches,
                                 number % PAGE_BRANCHES, 1);
    if (!pages_write(worker, &touched->pages, &gap, 0)) return;
    touched->count++;
    state->count--;
    copy_words(gap.keys, key_at(last, --last->count), gap.words);
    *gap.amplitudes = last->amplitudes[last->count];
    if (last->count) return;
    page_release(worker, last_page);
    state->pages.count--;
}

bool take_touched(Worker *worker, Sparse *state, const Step *gates, size_t count, Sparse *touched) {
    *touched = (Sparse){.words = state->words};
    Triggers triggers = {0};
    bool pays = state->words >= LONG_KEY_WORDS;
    for (size_t i = 0; i < count && pays; i++)
        pays = add_trigger(&triggers, &gates[i]);
    if (!pays) return false;
    double started = seconds_now();
    BranchNumbers found = {0};
    pays = find_few(worker, state, &triggers, &found);
    while (pays && found.count && !failed(worker))
        move_branch(worker, state, found.items[--found.count], touched);
    LIST_RELEASE(found);
    profile_pass(worker->profile, SQ_PASS_PARTITION, started, 0, state->count + touched->count);
    return pays;
}

bool return_touched(Worker *worker, Sparse *state, Sparse *touched) {
    size_t progress = state->pages.count ? state->pages.items[state->pages.count - 1]->progress : 0;
    for (size_t p = 0; p < touched->pages.count && !failed(worker); p++)
        pages_write(worker, &state->pages, &touched->pages.items[p]->branches, progress);
    state->count += touched->count;
    sparse_release(worker, touched);
    return !failed(worker);
}
