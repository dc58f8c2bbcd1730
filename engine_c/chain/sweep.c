/* The operator multiplies each bond by its terms. A sweep to the right finds what those wide bonds stand for
 * on their left. A sweep back cuts each, knowing the weight of everything that it drops. */
#include "chain/sweep.h"

#include "chain/decompose.h"

/* `tail` takes a wide bond to a site's value and all that is on its right, and `whole` is the state with the
 * same columns; it is released. Sets the site, and returns what takes the wide bond to the new one. */
static Matrix cut(Stretch *stretch, Site *site, Matrix whole, Matrix tail, bool is_unitary) {
    Worker *worker = stretch->worker;
    Decomposition found = decompose(worker, whole, stretch->droppable_share);
    matrix_release(&whole);
    double total = found.kept + found.dropped, lost = found.dropped / total;
    if (is_unitary && !failed(worker)) {
        correct_weights(worker, &total, 1);
        if (!(fabs(total - 1) < NORM_TOLERANCE)) fail(worker, SQ_FAULT);
    }
    if (!failed(worker)) {
        stretch->discards.weight += lost;
        stretch->discards.cuts += lost > CHAIN_RESIDUE;
    }
    Matrix adjoint = matrix_adjoint(worker, found.basis), carry = matrix_product(worker, tail, adjoint);
    matrix_release(&adjoint);
    shorten(worker, &found.coefficients);
    matrix_replace(&site->left, found.coefficients);
    matrix_replace(&site->tensor, found.basis);
    if (failed(worker)) return carry;
    matrix_scale(site->left, 1 / sqrt(found.kept));
    matrix_scale(carry, 1 / sqrt(found.kept));
    return carry;
}

/* Each row has the right bond for the four values of the two sites, with the second site's changing first. */
static void turn_both(Matrix both, const Pair *pair) {
    size_t bond = both.columns / 4;
    for (size_t row = 0; row < both.rows; row++) {
        for (Amplitude *entry = matrix_row(both, row), *end = entry + bond; entry < end; entry++) {
            Amplitude *places[4] = {entry, entry + 2 * bond, entry + bond, entry + 3 * bond};
            Amplitude before[4] = {*places[0], *places[1], *places[2], *places[3]};
            for (int i = 0; i < 4; i++)
                *places[i] = multiply(before[0], pair->m[4 * i]) + multiply(before[1], pair->m[4 * i + 1]) +
                             multiply(before[2], pair->m[4 * i + 2]) +
                             multiply(before[3], pair->m[4 * i + 3]);
        }
    }
}

void stretch_apply_pair(Stretch *stretch, const Pair *pair) {
    Worker *worker = stretch->worker;
    Site *first = stretch->sites, *second = first + 1;
    Matrix tail = matrix_product(worker, matrix_reshaped(first->tensor, right_bond(first)), second->tensor);
    Matrix both = matrix_reshaped(tail, 2 * tail.columns);
    if (!failed(worker)) turn_both(both, pair);
    Matrix whole = matrix_reshaped(matrix_product(worker, first->left, both), tail.columns);
    Matrix carry = cut(stretch, second, whole, tail, true);
    matrix_replace(&first->tensor, matrix_reshaped(carry, 2 * carry.columns));
    matrix_release(&tail);
}

/* The overlaps of the wide bond after a site, from those of the one before: a block of columns for each term.
 * At the start of the stretch the terms all have the same block. */
static Matrix pass_right(Worker *worker, Matrix left, const Site *site, const Local *locals, size_t terms) {
    size_t before = left_bond(site), after = right_bond(site);
    Matrix next = matrix_create(worker, left.rows, 2 * terms * after);
    for (size_t term = 0; term < terms && !failed(worker); term++) {
        Matrix block = matrix_columns(left, left.columns == before ? 0 : term * before, before), sides[2];
        for (int value = 0; value < 2; value++) {
            sides[value] = matrix_columns(half_of(next, value), term * after, after);
            matrix_multiply(worker, sides[value], block, half_of(site->tensor, value));
        }
        if (!failed(worker)) matrix_turn(sides[0], sides[1], &locals[term]);
    }
    next = matrix_reshaped(next, terms * after);
    shorten(worker, &next);
    return next;
}

/* A block of rows for each term. `carry` has such blocks too, or no rows at the end of the stretch. */
static Matrix tail_from(Worker *worker, const Site *site, const Local *locals, size_t terms, Matrix carry) {
    size_t before = left_bond(site), after = right_bond(site);
    Matrix tail = matrix_create(worker, terms * before, 2 * (carry.rows ? carry.columns : after));
    for (size_t term = 0; term < terms && !failed(worker); term++) {
        Matrix block = matrix_rows(tail, term * before, before);
        if (carry.rows)
            matrix_multiply(worker, matrix_reshaped(block, carry.columns),
                            matrix_reshaped(site->tensor, after), matrix_rows(carry, term * after, after));
        else
            matrix_assign(block, site->tensor);
        if (!failed(worker)) matrix_turn(half_of(block, 0), half_of(block, 1), &locals[term]);
    }
    return tail;
}

static Matrix add_terms(Worker *worker, Matrix tail, size_t rows) {
    Matrix sum = failed(worker) ? (Matrix){0} : matrix_copy(worker, matrix_rows(tail, 0, rows));
    for (size_t row = rows; row < tail.rows && !failed(worker); row++)
        for (size_t k = 0; k < tail.columns; k++)
            matrix_row(sum, row % rows)[k] += matrix_row(tail, row)[k];
    return sum;
}

void stretch_apply(Stretch *stretch, const Operator *operator) {
    Worker *worker = stretch->worker;
    Site *sites = stretch->sites;
    size_t terms = operator->terms;
    for (size_t at = 1; at < stretch->count && keep_going(worker); at++)
        matrix_replace(&sites[at].left, pass_right(worker, sites[at - 1].left, &sites[at - 1],
                                                   operator->locals + (at - 1) * terms, terms));
    Matrix carry = {0};
    for (size_t at = stretch->count; at-- && !failed(worker);) {
        Site *site = &sites[at];
        Matrix tail = tail_from(worker, site, operator->locals + at * terms, terms, carry);
        if (at)
            matrix_replace(&carry, cut(stretch, site, matrix_product(worker, site->left, tail), tail,
                                       operator->is_unitary));
        else
            matrix_replace(&site->tensor, add_terms(worker, tail, left_bond(site)));
        matrix_release(&tail);
    }
    matrix_release(&carry);
}

double stretch_weigh(const Stretch *stretch, uint32_t position, bool value) {
    Worker *worker = stretch->worker;
    Matrix left = matrix_copy(worker, stretch->sites->left);
    double found = 1;
    for (size_t at = 0; at < stretch->count && found > CHAIN_RESIDUE && keep_going(worker); at++) {
        const Site *site = &stretch->sites[at];
        shorten(worker, &left);
        Matrix tensor = site->position == position ? half_of(site->tensor, value) : site->tensor;
        matrix_replace(&left, matrix_reshaped(matrix_product(worker, left, tensor), right_bond(site)));
        found = matrix_weight(left);
    }
    matrix_release(&left);
    return found > CHAIN_RESIDUE ? found : 0;
}

static double cut_cost(double rows, double columns) {
    return SQ_COST_CHAIN_CUT + SQ_COST_CHAIN_ENTRY * rows * columns +
           SQ_COST_CHAIN_PRODUCT * rows * columns * fmin(rows, columns);
}

double stretch_cost(const Site *sites, size_t count, size_t terms) {
    double cost = 0;
    for (const Site *site = sites + 1; site < sites + count; site++)
        cost +=
            2 * cut_cost((double)(terms * left_bond(site)), (double)(larger(2, terms) * right_bond(site)));
    return cost;
}

double stretch_pair_cost(const Site *sites) {
    return cut_cost((double)(2 * left_bond(sites)), (double)(2 * right_bond(sites + 1)));
}
