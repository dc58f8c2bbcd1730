/* Draws from a product without expanding it. The shots start as one row; each factor then splits every row by
 * its own outcomes. Rows hold the wanted qubits alone, so there are never more rows than outcomes.
 *
 * Factors go in the order of their first wanted qubits. Few wanted qubits are drawn from a table of their
 * joint probabilities, in the order of their numbers. Those draws do not depend on the factor's form. */
#include "state/product.h"
#include "view/tally.h"

enum {
    TABLE_QUBITS = 12,
    /* Filling a table from more amplitudes than this pays only if the shots are as many. */
    TABLE_SOURCE = 1 << 14,
};

typedef struct {
    Worker *worker;
    const State *state;
    const uint64_t *wanted;
    Random *random;
    Tally rows, split; /* before and after the factor */
    const uint64_t *row;
    uint64_t *key; /* room for one */
    const Factor *factor;
    uint32_t tabled[TABLE_QUBITS]; /* its wanted qubits in rising order, if they are that few */
    size_t wanted_count;
} Draw;

static bool is_wanted(const Draw *draw, uint32_t qubit) {
    return qubit != VACANT && (!draw->wanted || get_bit(draw->wanted, qubit));
}

static void find_wanted(Draw *draw) {
    draw->wanted_count = 0;
    for (size_t position = 0; position < draw->factor->qubits.count; position++) {
        uint32_t qubit = draw->factor->qubits.items[position];
        if (!is_wanted(draw, qubit) || draw->wanted_count++ >= TABLE_QUBITS) continue;
        size_t at = draw->wanted_count - 1;
        for (; at && draw->tabled[at - 1] > qubit; at--)
            draw->tabled[at] = draw->tabled[at - 1];
        draw->tabled[at] = qubit;
    }
}

/* Moves on to the row, and returns its shots; 0 when there are no more. */
static uint64_t start_row(Draw *draw, size_t number) {
    if (number == draw->rows.count ||
        (number % 1024 == 1023 ? !keep_going(draw->worker) : failed(draw->worker)))
        return 0;
    draw->row = tally_row(&draw->rows, number);
    return draw->row[0];
}

static void add_table_outcome(void *context, size_t outcome, uint64_t shots) {
    Draw *draw = context;
    copy_words(draw->key, draw->row + 1, draw->rows.words);
    for (size_t i = draw->wanted_count; i--; outcome >>= 1)
        set_bit(draw->key, draw->tabled[i], outcome & 1);
    tally_append(draw->worker, &draw->split, draw->key, shots);
}

static void fill_table(Draw *draw, const View *view, double *weights) {
    uint32_t positions[TABLE_QUBITS];
    for (size_t i = 0; i < draw->wanted_count; i++)
        positions[i] = draw->state->places[draw->tabled[i]].position;
    for (size_t part = 0; part < view->parts && keep_going(draw->worker); part++) {
        Branches branches = view->read(draw->worker, view, part);
        for (size_t b = 0; b < branches.count; b++) {
            size_t outcome = 0;
            for (size_t i = 0; i < draw->wanted_count; i++)
                outcome = 2 * outcome + get_bit(key_at(&branches, b), positions[i]);
            weights[outcome] += weight(branches.amplitudes[b]);
        }
    }
}

static void draw_from_table(Draw *draw, const View *view) {
    size_t outcomes = (size_t)1 << draw->wanted_count;
    Odds odds = {allocate_zeroed(draw->worker, 2 * outcomes, sizeof(double)), outcomes};
    if (!odds.nodes) return;
    fill_table(draw, view, odds_weights(odds));
    share_sum(draw->worker, &draw->factor->share, odds_weights(odds), outcomes);
    check_norm(draw->worker, odds_add_up(odds));
    for (uint64_t number = 0, shots; (shots = start_row(draw, number)); number++)
        random_deal(draw->random, odds, shots, add_table_outcome, draw);
    memory_release(odds.nodes);
}

static void add_branch(void *context, const uint64_t *positions, uint64_t shots) {
    Draw *draw = context;
    copy_words(draw->key, draw->row + 1, draw->rows.words);
    place_key(draw->factor, positions, draw->key);
    for (size_t w = 0; draw->wanted && w < draw->rows.words; w++)
        draw->key[w] &= draw->wanted[w];
    bool distinct = draw->wanted_count == factor_qubit_count(draw->factor);
    (distinct ? tally_append : tally_add)(draw->worker, &draw->split, draw->key, shots);
}

static void draw_branches(Draw *draw, const View *view) {
    Sampler sampler;
    sampler_init(draw->worker, &sampler, view);
    double total = sampler.weight;
    share_sum(draw->worker, &draw->factor->share, &total, 1);
    check_norm(draw->worker, total);
    for (uint64_t number = 0, shots; (shots = start_row(draw, number)); number++)
        share_draw(&draw->factor->share, &sampler, shots, draw->random, add_branch, draw);
    sampler_release(&sampler);
}

static void split_rows(Draw *draw, const Factor *factor, uint64_t shots) {
    View view = factor_view(factor);
    draw->factor = factor;
    draw->split = (Tally){.words = draw->rows.words};
    find_wanted(draw);
    if (draw->wanted_count <= TABLE_QUBITS && factor_size(factor) <= larger(TABLE_SOURCE, shots))
        draw_from_table(draw, &view);
    else
        draw_branches(draw, &view);
    tally_release(&draw->rows);
    draw->rows = draw->split;
}

bool state_sample(Worker *worker, const State *state, const uint64_t *wanted, uint64_t shots, Random *random,
                  Sampled *sampled, void *context) {
    double started = seconds_now();
    size_t words = words_for(state->qubits);
    Draw draw = {.worker = worker, .state = state, .wanted = wanted, .random = random, .rows.words = words};
    draw.key = allocate_zeroed(worker, words + words_for(state->factors.count), sizeof *draw.key);
    if (!draw.key) return false;
    uint64_t *drawn = draw.key + words; /* a set of factors */
    place_basis_qubits(state, draw.key);
    tally_append(worker, &draw.rows, draw.key, shots);
    for (uint32_t qubit = 0; qubit < state->qubits && !failed(worker); qubit++) {
        uint32_t entry = state->places[qubit].factor;
        if (entry == NO_FACTOR || !is_wanted(&draw, qubit) || get_bit(drawn, entry)) continue;
        set_bit(drawn, entry, true);
        split_rows(&draw, factor_at(state, entry), shots);
    }
    for (size_t number = 0; number < draw.rows.count && !failed(worker); number++)
        sampled(context, tally_row(&draw.rows, number) + 1, *tally_row(&draw.rows, number));
    tally_release(&draw.rows);
    memory_release(draw.key);
    profile_pass(worker->profile, SQ_PASS_SAMPLE, started, 0, state->size);
    return !failed(worker);
}
