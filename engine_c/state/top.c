/* The heaviest branches of a product come from the heaviest of each factor. The factors are taken one at a
 * time, and a heap walks the pairs of the best so far and the factor's best in order of weight. */
#include <string.h>

#include "platform/heap.h"
#include "state/factors.h"
#include "state/queries.h"

/* In order. A cost is the logarithm of how much lighter a branch is than the first; weights could underflow.
 */
typedef struct {
    Branches branches;
    double *costs;
} Ranking;

static Ranking new_ranking(Worker *worker, size_t count, size_t words) {
    Branches branches = {allocate_zeroed(worker, count, words * sizeof(uint64_t)),
                         allocate(worker, count, sizeof(Amplitude)), count, words};
    return (Ranking){branches, allocate_zeroed(worker, count, sizeof(double))};
}

static void release_ranking(Ranking *ranking) {
    memory_release(ranking->branches.keys);
    memory_release(ranking->branches.amplitudes);
    memory_release(ranking->costs);
}

static Ranking rank_factor(Worker *worker, const Factor *factor, size_t wanted) {
    Ranking ranking = new_ranking(worker, smaller(wanted, factor_size(factor)), factor_words(factor));
    if (failed(worker) || !factor->form->top(worker, factor, &ranking.branches)) return ranking;
    const Amplitude *amplitudes = ranking.branches.amplitudes;
    double first = log(hypot(amplitudes[0][0], amplitudes[0][1]));
    for (size_t i = 1; i < ranking.branches.count; i++)
        ranking.costs[i] = fmax(ranking.costs[i - 1], first - log(hypot(amplitudes[i][0], amplitudes[i][1])));
    return ranking;
}

/* The bits of a double that is not negative rise with it. */
static HeapEntry entry_for(double cost, size_t row) {
    HeapEntry entry = {0, row};
    memcpy(&entry.rank, &cost, sizeof cost);
    return entry;
}

static Ranking combine(Worker *worker, const Ranking *best, const Factor *factor, const Ranking *own,
                       size_t wanted) {
    size_t rows = own->branches.count, columns = best->branches.count;
    Ranking both =
        new_ranking(worker, columns > wanted / rows ? wanted : rows * columns, best->branches.words);
    Heap heap = {allocate(worker, rows, sizeof(HeapEntry)), 0};
    size_t *next_column = allocate_zeroed(worker, rows, sizeof *next_column);
    for (size_t row = 0; row < rows && !failed(worker); row++)
        heap_push(&heap, entry_for(own->costs[row], row));
    for (size_t i = 0; i < both.branches.count && (i % 4096 ? !failed(worker) : keep_going(worker)); i++) {
        size_t row = heap_pop(&heap).item, column = next_column[row]++;
        copy_words(key_at(&both.branches, i), key_at(&best->branches, column), best->branches.words);
        place_key(factor, key_at(&own->branches, row), key_at(&both.branches, i));
        both.branches.amplitudes[i] =
            multiply(best->branches.amplitudes[column], own->branches.amplitudes[row]);
        both.costs[i] = own->costs[row] + best->costs[column];
        if (column + 1 < columns) heap_push(&heap, entry_for(own->costs[row] + best->costs[column + 1], row));
    }
    memory_release(heap.entries);
    memory_release(next_column);
    return both;
}

bool state_top(Worker *worker, const State *state, Branches *top) {
    Ranking best = new_ranking(worker, 1, top->words);
    if (!failed(worker)) {
        place_basis_qubits(state, best.branches.keys);
        best.branches.amplitudes[0] = state->phase;
    }
    for (uint32_t entry = 0; entry < state->factors.count && !failed(worker); entry++) {
        const Factor *factor = factor_at(state, entry);
        if (!factor) continue;
        Ranking own = rank_factor(worker, factor, top->count);
        if (!failed(worker)) {
            Ranking both = combine(worker, &best, factor, &own, top->count);
            release_ranking(&best);
            best = both;
        }
        release_ranking(&own);
    }
    top->count = 0;
    if (!failed(worker)) branches_append(top, &best.branches);
    release_ranking(&best);
    return !failed(worker);
}
