/* Each question needs one entry of each row. */
#include "branches/portion.h"
#include "dense/kernels.h"
#include "density/density.h"
#include "density/superoperator.h"

static Amplitude entry_at(Worker *worker, const Density *density, uint64_t row, uint64_t column) {
    size_t index = 0;
    for (uint32_t qubit = 0; qubit < density->active.count; qubit++)
        index |= (row >> qubit & 1) << row_position(qubit) | (column >> qubit & 1) << column_position(qubit);
    Amplitude entry;
    dense_kernels(worker)->read(density->entries.data, index, 1, 0, &entry);
    return entry;
}

static bool spend_on_rows(Worker *worker, const Density *density) {
    return spend(worker, SQ_COST_DRAW / 4 * (double)bit_mask(density->active.count)) && keep_going(worker);
}

/* Entries here are probabilities and not amplitudes, so rounding leaves them far more than it leaves a
 * vector's weights. */
static double residue_of(const Worker *worker, const Density *density) {
    return worker->engine->options.single_precision ? 0x1p-20 / (double)bit_mask(density->active.count)
                                                    : 0x1p-50;
}

/* The probability of each basis state. Its nodes are the caller's to release. A rare outcome magnifies the
 * rounding of what it keeps, so entries may be far below 0, and only their trace is sure to be 1. */
static Odds read_diagonal(Worker *worker, const Density *density) {
    double tolerance = worker->engine->options.single_precision ? SINGLE_NORM_TOLERANCE : NORM_TOLERANCE;
    Odds odds = {.count = bit_mask(density->active.count)};
    odds.nodes = allocate(worker, 2 * odds.count, sizeof *odds.nodes);
    if (!odds.nodes || !spend_on_rows(worker, density)) return odds;
    double *weights = odds_weights(odds), residue = residue_of(worker, density), trace = 0;
    for (uint64_t key = 0; key < odds.count; key++) {
        double weight = entry_at(worker, density, key, key)[0];
        weights[key] = weight <= residue ? 0 : weight;
        trace += weight;
    }
    double total = odds_add_up(odds);
    if (!(fabs(trace - 1) < tolerance * total)) fail(worker, SQ_FAULT);
    return odds;
}

static bool value_in(uint64_t row, uint32_t place) {
    return place != IDLE && row >> place & 1;
}

static void weigh_qubit(Odds odds, uint32_t place, double *weights) {
    weights[0] = weights[1] = 0;
    for (uint64_t key = 0; key < odds.count; key++)
        weights[value_in(key, place)] += odds_weights(odds)[key];
}

/* Each weight is the trace of its part, residue included, so that a collapse leaves a trace of 1. */
bool density_weigh(Worker *worker, const Density *density, uint32_t qubit, double *weights) {
    Odds odds = read_diagonal(worker, density);
    if (!failed(worker)) {
        uint32_t place = density->places.items[qubit];
        double traces[2] = {0, 0}, residue = residue_of(worker, density) * odds.nodes[1];
        weigh_qubit(odds, place, weights);
        for (uint64_t key = 0; key < odds.count; key++)
            traces[value_in(key, place)] += entry_at(worker, density, key, key)[0];
        for (int value = 0; value < 2; value++)
            weights[value] = weights[value] > 0 && traces[value] > residue ? traces[value] : 0;
    }
    memory_release(odds.nodes);
    return !failed(worker);
}

bool density_marginals(Worker *worker, const Density *density, double *probabilities) {
    Odds odds = read_diagonal(worker, density);
    for (uint32_t qubit = 0; qubit < density->places.count && !failed(worker); qubit++) {
        double weights[2];
        weigh_qubit(odds, density->places.items[qubit], weights);
        probabilities[qubit] = weights[1] / (weights[0] + weights[1]);
    }
    memory_release(odds.nodes);
    return !failed(worker);
}

bool density_expectations(Worker *worker, const Density *density, const sq_products *products,
                          double *values) {
    Odds odds = read_diagonal(worker, density);
    for (size_t product = 0; product < products->count && !failed(worker) && spend_on_rows(worker, density);
         product++) {
        uint64_t flips = 0, signs = 0;
        bool flips_idle = false;
        for (size_t i = products->starts[product]; i < products->starts[product + 1]; i++) {
            uint32_t place = density->places.items[products->qubits[i]];
            flips_idle |= place == IDLE && products->letters[i] != 'Z';
            if (place == IDLE) continue;
            flips |= (uint64_t)(products->letters[i] != 'Z') << place;
            signs |= (uint64_t)(products->letters[i] != 'X') << place;
        }
        Amplitude sum = AMPLITUDE_ZERO;
        for (uint64_t key = 0; key < odds.count && !flips_idle; key++)
            sum += entry_at(worker, density, key, key ^ flips) * (count_bits(key & signs) % 2 ? -1.0 : 1.0);
        double value = multiply(sum, eighth_root(2 * count_bits(flips & signs)))[0] / odds.nodes[1];
        values[product] = fmax(-1, fmin(1, value)) + 0; /* which is never -0 */
    }
    memory_release(odds.nodes);
    return !failed(worker);
}

/* The bits that a value of some qubits gives to a row of the matrix. False if it has an idle qubit at 1. */
static bool place_value(const Density *density, const uint32_t *qubits, uint64_t value, uint64_t *row) {
    for (*row = 0; value; value &= value - 1) {
        uint32_t place = density->places.items[qubits[lowest_bit(value)]];
        if (place == IDLE) return false;
        *row |= bit_mask(place);
    }
    return true;
}

bool density_reduce(Worker *worker, const Density *density, const uint32_t *qubits, size_t count,
                    Amplitude *entries) {
    Odds odds = read_diagonal(worker, density);
    uint64_t traced = odds.count - 1, size = bit_mask(count), row, column;
    for (size_t i = 0; i < count; i++)
        if (place_value(density, qubits, bit_mask(i), &row)) traced &= ~row;
    for (uint64_t i = 0; i < size && !failed(worker) && spend_on_rows(worker, density); i++) {
        if (!place_value(density, qubits, i, &row)) continue;
        for (uint64_t j = 0; j < size; j++) {
            if (!place_value(density, qubits, j, &column)) continue;
            uint64_t rest = 0;
            do {
                entries[i * size + j] += entry_at(worker, density, row | rest, column | rest) / odds.nodes[1];
            } while ((rest = next_free(rest, ~traced)));
        }
    }
    memory_release(odds.nodes);
    return !failed(worker);
}

typedef struct {
    Worker *worker;
    const IndexList *active;
    const uint64_t *wanted;
    Tally *rows;
    uint64_t *key; /* room for one */
} Sampling;

static void add_shots(void *context, size_t row, uint64_t shots) {
    Sampling *sampling = context;
    for (size_t place = 0; place < sampling->active->count; place++) {
        uint32_t qubit = sampling->active->items[place];
        if (!sampling->wanted || get_bit(sampling->wanted, qubit))
            set_bit(sampling->key, qubit, row >> place & 1);
    }
    if (!failed(sampling->worker)) tally_add(sampling->worker, sampling->rows, sampling->key, shots);
}

bool density_sample(Worker *worker, const Density *density, const uint64_t *wanted, uint64_t shots,
                    Random *random, Tally *rows) {
    Odds odds = read_diagonal(worker, density);
    rows->words = words_for(density->places.count);
    Sampling sampling = {worker, &density->active, wanted, rows,
                         allocate_zeroed(worker, rows->words, sizeof(uint64_t))};
    if (!failed(worker)) portion_deal(random, odds, shots, add_shots, &sampling);
    memory_release(sampling.key);
    memory_release(odds.nodes);
    return !failed(worker);
}
