#include "forms/viewed.h"

#include <stdlib.h>
#include <string.h>

#include "forms/forms.h"

enum {
    TABLE_QUBITS = 12,
    /* Filling a table from more amplitudes than this pays only if the shots are as many. */
    TABLE_SOURCE = 1 << 14,
};

size_t viewed_words(const Factor *factor) {
    return factor_view(factor).words;
}

static bool spend_on_reading(Worker *worker, const Factor *factor, double passes) {
    return spend(worker, SQ_COST_QUERY * passes * (double)factor_size(factor));
}

bool viewed_verify(Worker *worker, const Factor *factor, size_t *branches) {
    if (!spend_on_reading(worker, factor, 1)) return false;
    View view = factor_view(factor);
    Summary summary = view_summary(worker, &view);
    *branches = summary.non_zero + factor->share.elsewhere;
    return share_sum(worker, &factor->share, &summary.weight, 1) && check_norm(worker, summary.weight);
}

typedef struct {
    const Draw *draw;
    uint64_t *key;
} TableDraw;

static void add_table_outcome(void *context, size_t outcome, uint64_t shots) {
    const TableDraw *table = context;
    for (size_t i = table->draw->wanted_count; i--; outcome >>= 1)
        set_bit(table->key, table->draw->wanted[i], outcome & 1);
    table->draw->sampled(table->draw->context, table->key, shots);
}

static void fill_table(Worker *worker, const View *view, const Draw *draw, double *weights) {
    for (size_t part = 0; part < view->parts && (!part || keep_going(worker)); part++) {
        Branches branches = view->read(worker, view, part);
        for (size_t b = 0; b < branches.count; b++) {
            size_t outcome = 0;
            for (size_t i = 0; i < draw->wanted_count; i++)
                outcome = 2 * outcome + get_bit(key_at(&branches, b), draw->wanted[i]);
            weights[outcome] += weight(branches.amplitudes[b]);
        }
    }
}

/* From the joint probabilities of the wanted positions. These draws do not depend on the form. */
static void draw_from_table(Worker *worker, const Factor *factor, const View *view, Draw *draw) {
    size_t outcomes = (size_t)1 << draw->wanted_count;
    Odds odds = {allocate_zeroed(worker, 2 * outcomes, sizeof(double)), outcomes};
    TableDraw table = {draw, allocate_zeroed(worker, view->words, sizeof(uint64_t))};
    if (!failed(worker)) {
        fill_table(worker, view, draw, odds_weights(odds));
        share_sum(worker, &factor->share, odds_weights(odds), outcomes);
        check_norm(worker, odds_add_up(odds));
    }
    for (uint64_t shots; (shots = draw->next_group(draw->context));)
        portion_deal(draw->random, odds, shots, add_table_outcome, &table);
    memory_release(odds.nodes);
    memory_release(table.key);
}

static void draw_branches(Worker *worker, const Factor *factor, const View *view, Draw *draw) {
    Sampler sampler;
    sampler_init(worker, &sampler, view);
    double total = sampler.weight;
    share_sum(worker, &factor->share, &total, 1);
    check_norm(worker, total);
    draw->repeats = draw->wanted_count < factor_qubit_count(factor);
    for (uint64_t shots; (shots = draw->next_group(draw->context));)
        share_draw(&factor->share, &sampler, shots, draw->random, draw->sampled, draw->context);
    sampler_release(&sampler);
}

bool viewed_sample(Worker *worker, const Factor *factor, Draw *draw) {
    if (!spend_on_reading(worker, factor, 1)) return false;
    View view = factor_view(factor);
    bool tabled =
        draw->wanted_count <= TABLE_QUBITS && factor_size(factor) <= larger(TABLE_SOURCE, draw->shots);
    (tabled ? draw_from_table : draw_branches)(worker, factor, &view, draw);
    return !failed(worker);
}

bool viewed_marginals(Worker *worker, const Factor *factor, double *probabilities) {
    View view = factor_view(factor);
    return spend_on_reading(worker, factor, 2) &&
           view_marginals(worker, &view, factor->qubits.count, probabilities) &&
           share_sum(worker, &factor->share, probabilities, factor->qubits.count);
}

bool viewed_amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *amplitude) {
    View view = factor_view(factor);
    return spend_on_reading(worker, factor, 1) && view_amplitude(worker, &view, key, amplitude) &&
           share_sum(worker, &factor->share, (double *)amplitude, 2);
}

bool viewed_top(Worker *worker, const Factor *factor, Branches *top) {
    View view = factor_view(factor);
    return spend_on_reading(worker, factor, 1) && share_top(worker, &factor->share, &view, top);
}

static int compare_flips(const void *first, const void *second) {
    const Pauli *a = first, *b = second;
    return memcmp(a->flips, b->flips, a->words * sizeof *a->flips);
}

/* Products with the same flips share a pass. */
static size_t group_length(const Pauli *products, size_t count) {
    size_t length = 1;
    while (length < smaller(count, LARGEST_PAULI_GROUP) && !compare_flips(products, products + length))
        length++;
    return length;
}

bool viewed_expectations(Worker *worker, Factor *factor, Pauli *products, size_t count) {
    View view = factor_view(factor);
    Lookup lookup = {0};
    double values[LARGEST_PAULI_GROUP];
    qsort(products, count, sizeof *products, compare_flips);
    size_t groups = 0;
    for (size_t first = 0; first < count; groups++)
        first += group_length(products + first, count - first);
    spend_on_reading(worker, factor, 2 * (double)groups + (double)count / 2);
    for (size_t first = 0, length; first < count && !failed(worker); first += length) {
        Pauli *group = products + first;
        length = group_length(group, count - first);
        /* A branch and its partner must be on one rank. Moving them outdates the view and the lookup. */
        if (!share_has_pairs(&factor->share, group->flips, view.words)) {
            lookup_release(&lookup);
            lookup = (Lookup){0};
            if (!share_pair_up(worker, &factor->share, &factor->sparse, group->flips)) break;
            view = factor_view(factor);
        }
        if (view_expectations(worker, &view, &lookup, group, length, values))
            share_sum(worker, &factor->share, values, length);
        for (size_t i = 0; i < length; i++)
            group[i].value = values[i];
    }
    lookup_release(&lookup);
    return !failed(worker);
}

bool vacate_constants(Worker *worker, Factor *factor, const uint64_t *varying, const uint64_t *values,
                      Place *places) {
    for (size_t w = 0; 64 * w < factor->qubits.count; w++) {
        for (uint64_t rest = ~varying[w]; rest; rest &= rest - 1) {
            uint32_t position = (uint32_t)(64 * w + lowest_bit(rest));
            if (position >= factor->qubits.count) break;
            if (factor->qubits.items[position] == VACANT) continue;
            if (!LIST_RESERVE(worker, factor->vacant, factor->vacant.count + 1)) return false;
            vacate(factor, position, get_bit(values, position), places);
        }
    }
    return true;
}
