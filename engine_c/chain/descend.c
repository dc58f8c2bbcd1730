#include "chain/descend.h"

#include <string.h>

enum {
    BATCH_PREFIXES = 256,
};

/* Prefixes of one length. */
typedef struct {
    size_t length, count;
    Matrix states; /* a unit row for each: its state of the next bond */
    Prefix *prefixes;
    uint64_t *keys;
} Batch;

static Batch new_batch(Worker *worker, size_t length, size_t room, size_t bond, size_t words) {
    Prefix *prefixes = allocate(worker, room, sizeof(Prefix) + words * sizeof(uint64_t));
    return (Batch){length, 0, matrix_create(worker, room, bond), prefixes,
                   prefixes ? (uint64_t *)(prefixes + room) : NULL};
}

static void release_batch(Batch *batch) {
    matrix_release(&batch->states);
    memory_release(batch->prefixes);
}

/* A cut may have dropped all of a prefix's branches, unknown to the sites on its left. The prefix weighs no
 * more than was discarded, and goes on from the bond's heaviest state so that no shots or weight are lost. */
static void revive(Matrix both, Matrix tensor) {
    Matrix heaviest = matrix_rows(tensor, 0, 1);
    for (size_t row = 1; row < tensor.rows; row++)
        if (matrix_weight(matrix_rows(tensor, row, 1)) > matrix_weight(heaviest))
            heaviest = matrix_rows(tensor, row, 1);
    matrix_assign(both, heaviest);
}

static void add_children(const Descent *descent, const Batch *parents, size_t parent, Matrix both,
                         const Site *site, Batch *batch) {
    double weights[2] = {matrix_weight(half_of(both, 0)), matrix_weight(half_of(both, 1))};
    if (weights[0] + weights[1] <= CHAIN_RESIDUE) {
        revive(both, site->tensor);
        for (int value = 0; value < 2; value++)
            weights[value] = matrix_weight(half_of(both, value));
    }
    double total = weights[0] + weights[1];
    Prefix children[2];
    descent->split(descent->context, parents->prefixes[parent],
                   (double[]){weights[0] / total, weights[1] / total}, children);
    for (int value = 0; value < 2; value++) {
        if (!children[value].shots) continue;
        uint64_t *key = batch->keys + batch->count * descent->words;
        copy_words(key, parents->keys + parent * descent->words, descent->words);
        set_bit(key, site->position, value);
        Matrix state = matrix_rows(batch->states, batch->count, 1);
        matrix_assign(state, half_of(both, value));
        matrix_scale(state, 1 / sqrt(weights[value]));
        batch->prefixes[batch->count++] = children[value];
    }
}

/* Takes the last of the parents through a site. */
static Batch step_down(Worker *worker, const Site *site, const Descent *descent, Batch *parents) {
    size_t count = smaller(parents->count, BATCH_PREFIXES), first = parents->count -= count;
    spend(worker, SQ_COST_CHAIN_ENTRY * (double)count *
                      (double)(4 + right_bond(site) + left_bond(site) * right_bond(site) / 16));
    Matrix both = matrix_product(worker, matrix_rows(parents->states, first, count), site->tensor);
    Batch batch = new_batch(worker, parents->length + 1, 2 * count, right_bond(site), descent->words);
    for (size_t i = 0; i < count && !failed(worker); i++)
        add_children(descent, parents, first + i, matrix_rows(both, i, 1), site, &batch);
    matrix_release(&both);
    return batch;
}

bool chain_descend(Worker *worker, const Chain *chain, const Descent *descent, Prefix root) {
    LIST(Batch) stack = {0};
    if (!LIST_PUSH(worker, stack, new_batch(worker, 0, 1, 1, descent->words))) return false;
    if (!failed(worker)) {
        stack.items->prefixes[stack.items->count++] = root;
        stack.items->states.entries[0] = AMPLITUDE_ONE;
        memset(stack.items->keys, 0, descent->words * sizeof(uint64_t));
    }
    while (stack.count && keep_going(worker) && LIST_RESERVE(worker, stack, stack.count + 1)) {
        Batch *top = &stack.items[stack.count - 1], next = {0};
        bool is_whole = top->length == descent->sites;
        if (!is_whole && top->count) next = step_down(worker, &chain->sites.items[top->length], descent, top);
        for (size_t i = 0; is_whole && i < top->count && !failed(worker); i++)
            descent->reach(descent->context, top->keys + i * descent->words, top->prefixes[i],
                           *matrix_row(top->states, i));
        if (is_whole || !top->count) release_batch(&stack.items[--stack.count]);
        if (next.length) stack.items[stack.count++] = next;
    }
    while (stack.count)
        release_batch(&stack.items[--stack.count]);
    LIST_RELEASE(stack);
    return !failed(worker);
}
