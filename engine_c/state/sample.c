/* Draws from a product without expanding it. The shots start as one row; each factor then splits every row by
 * its own outcomes, and writes them into the rows' keys. */
#include <string.h>

#include "state/product.h"

typedef struct {
    Worker *worker;
    size_t words;
    LIST(uint64_t) rows; /* each is a number of shots, then a key of qubits */
    const Factor *factor;
    size_t row;       /* being split */
    uint64_t *before; /* its key, as it was */
    bool row_reused;
} Draw;

static void add_outcome(void *context, const uint64_t *key, uint64_t shots) {
    Draw *draw = context;
    size_t at = draw->row;
    if (draw->row_reused) {
        if (!LIST_RESERVE(draw->worker, draw->rows, draw->rows.count + 1 + draw->words)) return;
        at = draw->rows.count;
        draw->rows.count += 1 + draw->words;
        copy_words(draw->rows.items + at + 1, draw->before, draw->words);
    }
    draw->row_reused = true;
    draw->rows.items[at] = shots;
    place_key(draw->factor, key, draw->rows.items + at + 1);
}

static void split_rows(Draw *draw, const Factor *factor, Random *random) {
    View view = factor_view(factor);
    Sampler sampler;
    draw->factor = factor;
    sampler_init(draw->worker, &sampler, &view);
    for (size_t row = 0, end = draw->rows.count; row < end && !failed(draw->worker); row += 1 + draw->words) {
        if (row / (1 + draw->words) % 1024 == 1023) keep_going(draw->worker);
        draw->row = row;
        draw->row_reused = false;
        copy_words(draw->before, draw->rows.items + row + 1, draw->words);
        share_draw(&factor->share, &sampler, draw->rows.items[row], random, add_outcome, draw);
    }
    sampler_release(&sampler);
}

static bool is_wanted(const Factor *factor, const uint64_t *wanted) {
    for (size_t i = 0; wanted && i < factor->qubits.count; i++)
        if (factor->qubits.items[i] != VACANT && get_bit(wanted, factor->qubits.items[i])) return true;
    return !wanted;
}

bool state_sample(Worker *worker, const State *state, const uint64_t *wanted, uint64_t shots, Random *random,
                  Sampled *sampled, void *context) {
    double started = seconds_now();
    size_t words = words_for(state->qubits);
    Draw draw = {.worker = worker, .words = words, .before = allocate(worker, words, sizeof(uint64_t))};
    if (draw.before && LIST_RESERVE(worker, draw.rows, 1 + words)) {
        draw.rows.count = 1 + words;
        draw.rows.items[0] = shots;
        place_basis_qubits(state, memset(draw.rows.items + 1, 0, words * sizeof(uint64_t)));
    }
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++)
        if (factor_at(state, entry) && is_wanted(factor_at(state, entry), wanted))
            split_rows(&draw, factor_at(state, entry), random);
    for (size_t row = 0; row < draw.rows.count && !failed(worker); row += 1 + words)
        sampled(context, draw.rows.items + row + 1, draw.rows.items[row]);
    LIST_RELEASE(draw.rows);
    memory_release(draw.before);
    profile_pass(worker->profile, SQ_PASS_SAMPLE, started, 0, state->size);
    return !failed(worker);
}
