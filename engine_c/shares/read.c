/* The heaviest branches and the samples of a spread state. Each rank finds its own, and sends them to all. */
#include "shares/move.h"
#include "shares/share.h"

bool share_top(Worker *worker, const Share *share, const View *view, Branches *top) {
    size_t wanted = top->count;
    if (!view_top(worker, view, top) || !is_spread(share)) return !failed(worker);
    Sparse candidates = {.words = top->words};
    if (pages_write(worker, &candidates.pages, top, 0) && send_to_all(worker, &candidates)) {
        View all = sparse_view(&candidates);
        top->count = wanted;
        view_top(worker, &all, top);
    }
    sparse_release(worker, &candidates);
    return !failed(worker);
}

typedef struct {
    Worker *worker;
    uint64_t own_shots;
    Sparse drawn; /* in place of an amplitude, each has the two halves of its number of shots */
} Draw;

static void note_own_shots(void *context, size_t rank, uint64_t shots) {
    Draw *draw = context;
    if (rank == own_rank(draw->worker)) draw->own_shots = shots;
}

static void note_drawn(void *context, const uint64_t *key, uint64_t shots) {
    Draw *draw = context;
    Amplitude halves = {(double)(shots >> 32), (double)(shots & UINT32_MAX)};
    pages_write(draw->worker, &draw->drawn.pages, &(Branches){(uint64_t *)key, &halves, 1, draw->drawn.words},
                0);
}

static void deal_to_ranks(Draw *draw, double weight, uint64_t shots, Random *random) {
    size_t ranks = rank_count(draw->worker);
    Odds odds = {allocate_zeroed(draw->worker, 2 * odds_leaves(ranks), sizeof(double)), ranks};
    if (!odds.nodes) return;
    odds_weights(odds)[own_rank(draw->worker)] = weight;
    if (ranks_sum(draw->worker, odds_weights(odds), ranks)) {
        odds_add_up(odds);
        random_deal(random, odds, shots, note_own_shots, draw);
    }
    memory_release(odds.nodes);
}

void share_draw(const Share *share, Sampler *sampler, uint64_t shots, Random *random, Sampled *sampled,
                void *context) {
    if (!is_spread(share)) {
        sampler_draw(sampler, shots, random, sampled, context);
        return;
    }
    Worker *worker = sampler->worker;
    Draw draw = {.worker = worker, .drawn.words = sampler->view->words};
    deal_to_ranks(&draw, sampler->weight, shots, random);
    Random own = random_fork(&(Random){random_word(random) + own_rank(worker)});
    if (draw.own_shots) sampler_draw(sampler, draw.own_shots, &own, note_drawn, &draw);
    send_to_all(worker, &draw.drawn);
    for (size_t page = 0; !failed(worker) && page < draw.drawn.pages.count; page++) {
        const Branches *drawn = &draw.drawn.pages.items[page]->branches;
        for (size_t i = 0; i < drawn->count; i++)
            sampled(context, key_at(drawn, i),
                    (uint64_t)drawn->amplitudes[i][0] << 32 | (uint64_t)drawn->amplitudes[i][1]);
    }
    sparse_release(worker, &draw.drawn);
}
