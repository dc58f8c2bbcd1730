/* The expectation of a Pauli product is the product of its pieces' expectations, one piece in each factor. */
#include <stdlib.h>

#include "state/factors.h"
#include "state/queries.h"

typedef struct {
    uint32_t factor;
    uint32_t position;
    size_t product;
    char name;
} Letter;

static int compare_letters(const void *first, const void *second) {
    const Letter *a = first, *b = second;
    if (a->factor != b->factor) return a->factor < b->factor ? -1 : 1;
    return (a->product > b->product) - (a->product < b->product);
}

/* The letters are all in one factor, in the order of their products. */
static void multiply_pieces(Worker *worker, Factor *factor, const Letter *letters, size_t length,
                            double *values) {
    size_t words = factor_words(factor), count = 2; /* piece 0 is the identity, which gives the weight */
    for (size_t i = 1; i < length; i++)
        count += letters[i].product != letters[i - 1].product;
    Pauli *pieces = allocate(worker, count, sizeof *pieces);
    uint64_t *sets = allocate_zeroed(worker, 2 * count, words * sizeof *sets);
    for (size_t i = 0; i < count && !failed(worker); i++)
        pieces[i] = (Pauli){sets + 2 * i * words, sets + (2 * i + 1) * words, words, SIZE_MAX, 0};
    for (size_t i = 0, piece = 0; i < length && !failed(worker); i++) {
        piece += !i || letters[i].product != letters[i - 1].product;
        pieces[piece].number = letters[i].product;
        set_bit(pieces[piece].flips, letters[i].position, letters[i].name != 'Z');
        set_bit(pieces[piece].signs, letters[i].position, letters[i].name != 'X');
    }
    if (!failed(worker) && factor->form->expectations(worker, factor, pieces, count)) {
        const Pauli *identity = pieces;
        while (identity->number != SIZE_MAX)
            identity++;
        check_norm(worker, identity->value);
        for (const Pauli *piece = pieces; piece < pieces + count; piece++)
            if (piece != identity) values[piece->number] *= piece->value / identity->value;
    }
    memory_release(pieces);
    memory_release(sets);
}

bool state_expectations(Worker *worker, const State *state, const sq_products *products, double *values) {
    Letter *letters = allocate(worker, products->starts[products->count], sizeof *letters);
    if (!letters) return false;
    size_t length = 0;
    for (size_t product = 0; product < products->count; product++) {
        values[product] = 1;
        for (size_t i = products->starts[product]; i < products->starts[product + 1]; i++) {
            Place place = state->places[products->qubits[i]];
            if (place.factor != NO_FACTOR)
                letters[length++] = (Letter){place.factor, place.position, product, products->letters[i]};
            else
                values[product] *= products->letters[i] != 'Z' ? 0 : place.position ? -1 : 1;
        }
    }
    qsort(letters, length, sizeof *letters, compare_letters);
    for (size_t first = 0, end = 0; first < length && !failed(worker); first = end) {
        while (end < length && letters[end].factor == letters[first].factor)
            end++;
        multiply_pieces(worker, factor_at(state, letters[first].factor), letters + first, end - first,
                        values);
    }
    for (size_t product = 0; product < products->count; product++)
        values[product] = fmax(-1, fmin(1, values[product])) + 0; /* which is never -0 */
    memory_release(letters);
    return !failed(worker);
}
