/* The shots start as one row; each factor then splits every row by its own outcomes. Rows hold the wanted
 * qubits alone, so there are never more rows than outcomes. Factors go in the order of their first wanted
 * qubits, which does not depend on how the state came to be held. */
#include "state/factors.h"
#include "state/queries.h"

typedef struct {
    Worker *worker;
    const uint64_t *wanted;
    const Factor *factor;
    Draw draw;
    Tally *rows, split; /* before and after the factor */
    size_t next_row;
    uint64_t *key; /* room for one */
} Splitter;

static uint64_t next_row(void *context) {
    Splitter *splitter = context;
    size_t number = splitter->next_row++;
    bool going = number % 1024 == 1023 ? keep_going(splitter->worker) : !failed(splitter->worker);
    return going && number < splitter->rows->count ? *tally_row(splitter->rows, number) : 0;
}

static void add_outcome(void *context, const uint64_t *positions, uint64_t shots) {
    Splitter *splitter = context;
    size_t words = splitter->rows->words;
    copy_words(splitter->key, tally_row(splitter->rows, splitter->next_row - 1) + 1, words);
    place_key(splitter->factor, positions, splitter->key);
    for (size_t w = 0; splitter->wanted && w < words; w++)
        splitter->key[w] &= splitter->wanted[w];
    (splitter->draw.repeats ? tally_add : tally_append)(splitter->worker, &splitter->split, splitter->key,
                                                        shots);
}

/* Returns how many there are. */
static size_t find_wanted(const State *state, const Factor *factor, const uint64_t *wanted,
                          uint32_t *positions) {
    size_t count = 0;
    for (const uint32_t *qubit = factor->qubits.items; qubit < factor->qubits.items + factor->qubits.count;
         qubit++)
        if (*qubit != VACANT && (!wanted || get_bit(wanted, *qubit))) positions[count++] = *qubit;
    sort_indices(positions, count);
    for (size_t i = 0; i < count; i++)
        positions[i] = state->places[positions[i]].position;
    return count;
}

static void split_rows(Splitter *splitter, const State *state, const Factor *factor) {
    Worker *worker = splitter->worker;
    uint32_t *positions = allocate(worker, factor->qubits.count, sizeof *positions);
    if (!positions) return;
    splitter->factor = factor;
    splitter->split = tally_like(splitter->rows);
    splitter->next_row = 0;
    splitter->draw.wanted = positions;
    splitter->draw.wanted_count = find_wanted(state, factor, splitter->wanted, positions);
    splitter->draw.repeats = false;
    factor->form->sample(worker, factor, &splitter->draw);
    tally_release(splitter->rows);
    *splitter->rows = splitter->split;
    memory_release(positions);
    if (!failed(worker)) spend(worker, SQ_COST_DRAW * (double)splitter->rows->count);
}

bool state_sample(Worker *worker, const State *state, const uint64_t *wanted, uint64_t shots, Random *random,
                  Tally *rows) {
    size_t words = rows->words = words_for(state->qubits);
    Splitter splitter = {.worker = worker, .wanted = wanted, .rows = rows};
    splitter.draw = (Draw){.shots = shots,
                           .random = random,
                           .next_group = next_row,
                           .sampled = add_outcome,
                           .context = &splitter};
    splitter.key = allocate_zeroed(worker, words + words_for(state->factors.count), sizeof(uint64_t));
    if (!splitter.key) return false;
    uint64_t *drawn = splitter.key + words; /* a set of factors */
    place_basis_qubits(state, splitter.key);
    tally_append(worker, rows, splitter.key, shots);
    for (uint32_t qubit = 0; qubit < state->qubits && !failed(worker); qubit++) {
        uint32_t entry = state->places[qubit].factor;
        if (entry == NO_FACTOR || (wanted && !get_bit(wanted, qubit)) || get_bit(drawn, entry)) continue;
        set_bit(drawn, entry, true);
        split_rows(&splitter, state, factor_at(state, entry));
    }
    memory_release(splitter.key);
    return !failed(worker);
}
