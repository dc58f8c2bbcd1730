/* Rows of Pauli products on the core's qubits. A row is i^quarters X^x Z^z, times -1 for each of its symbols
 * that is 1.
 *
 * After a failure a tableau is fit only for tableau_release. */
#pragma once

#include "frame/kernels.h"

typedef struct {
    size_t count;      /* of rows; one more, the spare row, is working space */
    size_t words;      /* for the Xs of a row, and again for its Zs */
    size_t sign_words; /* for its symbols */
    uint64_t *bits;
    uint8_t *quarters; /* for each row; only the lowest two bits matter */
    const FrameKernels *kernels;
} Tableau;

#define NO_ROW SIZE_MAX

/* Every row is the identity. Either way the tableau needs tableau_release. */
bool tableau_init(Worker *worker, Tableau *tableau, size_t count, size_t qubits, size_t sign_words);
/* A copy of the listed rows, or of the first `count` if there is no list. */
bool tableau_copy(Worker *worker, const Tableau *tableau, const uint32_t *rows, size_t count, Tableau *copy);
void tableau_release(Tableau *tableau);
/* Moves the rows, if they have no room for that many symbols. */
bool tableau_fit_symbols(Worker *worker, Tableau *tableau, size_t symbols);

static inline size_t row_words(const Tableau *tableau) {
    return 2 * tableau->words + tableau->sign_words;
}

static inline uint64_t *row_xs(const Tableau *tableau, size_t row) {
    return tableau->bits + row * row_words(tableau);
}

static inline uint64_t *row_zs(const Tableau *tableau, size_t row) {
    return row_xs(tableau, row) + tableau->words;
}

static inline uint64_t *row_symbols(const Tableau *tableau, size_t row) {
    return row_xs(tableau, row) + 2 * tableau->words;
}

static inline size_t spare_row(const Tableau *tableau) {
    return tableau->count;
}

static inline void turn_row(Tableau *tableau, size_t row, unsigned quarters) {
    tableau->quarters[row] = (uint8_t)(tableau->quarters[row] + quarters);
}

/* The row becomes `left` times itself. */
static inline void multiply_row(Tableau *tableau, size_t row, size_t left) {
    bool negated = tableau->kernels->multiply(row_xs(tableau, row), row_xs(tableau, left), tableau->words,
                                              tableau->sign_words);
    turn_row(tableau, row, tableau->quarters[left] + 2u * negated);
}

static inline double row_cost(const Tableau *tableau) {
    return SQ_COST_ROW + SQ_COST_ROW_WORD * (double)row_words(tableau);
}

void clear_row(Tableau *tableau, size_t row);
void copy_row(Tableau *tableau, size_t to, size_t from);
/* By way of the spare row. */
void swap_rows(Tableau *tableau, size_t first, size_t second);

/* These write the rows in terms of a new basis of the core.
 *
 * In the first, the product in the spare row becomes Z on the pivot. What was Z on the pivot becomes X, or if
 * the product is `diagonal`, X stays. `partner` is the one row that anticommutes with the product. */
void rebase_rows(Worker *worker, Tableau *tableau, size_t pivot, bool diagonal, size_t partner);
/* The state |0> + i^quarters |1> of a qubit becomes |0>. */
void unturn_qubit(Worker *worker, Tableau *tableau, size_t qubit, unsigned quarters);
/* A qubit whose value is that symbol becomes 0. Symbol 0 is always 1. */
void unflip_qubit(Worker *worker, Tableau *tableau, size_t qubit, size_t symbol);
