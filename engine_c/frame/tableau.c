#include "frame/tableau.h"

#include <string.h>

static size_t in_whole_lines(size_t words) {
    return divide_up(words, LINE_WORDS) * LINE_WORDS;
}

bool tableau_init(Worker *worker, Tableau *tableau, size_t count, size_t qubits, size_t sign_words) {
    *tableau =
        (Tableau){count, in_whole_lines(words_for(qubits)), sign_words, .kernels = frame_kernels(worker)};
    size_t row_bytes = row_words(tableau) * sizeof(uint64_t);
    charge(worker, SQ_COST_FRESH_BYTE * (double)count * (double)row_bytes);
    tableau->bits = allocate_zeroed(worker, count + 1, row_bytes);
    tableau->quarters = allocate_zeroed(worker, count + 1, 1);
    return !failed(worker);
}

static bool copy_rows(Worker *worker, const Tableau *tableau, const uint32_t *rows, size_t count,
                      size_t sign_words, Tableau *copy) {
    if (!tableau_init(worker, copy, count, 64 * tableau->words, sign_words)) return false;
    for (size_t i = 0; i < count; i++) {
        size_t row = rows ? rows[i] : i;
        memcpy(row_xs(copy, i), row_xs(tableau, row), row_words(tableau) * sizeof(uint64_t));
        copy->quarters[i] = tableau->quarters[row];
    }
    return true;
}

bool tableau_copy(Worker *worker, const Tableau *tableau, const uint32_t *rows, size_t count, Tableau *copy) {
    return copy_rows(worker, tableau, rows, count, tableau->sign_words, copy);
}

void tableau_release(Tableau *tableau) {
    memory_release(tableau->bits);
    memory_release(tableau->quarters);
    *tableau = (Tableau){0};
}

bool tableau_fit_symbols(Worker *worker, Tableau *tableau, size_t symbols) {
    if (symbols <= 64 * tableau->sign_words) return true;
    Tableau narrow = *tableau;
    copy_rows(worker, &narrow, NULL, narrow.count, in_whole_lines(words_for(symbols + symbols / 2)), tableau);
    tableau_release(&narrow);
    return !failed(worker);
}

void clear_row(Tableau *tableau, size_t row) {
    memset(row_xs(tableau, row), 0, row_words(tableau) * sizeof(uint64_t));
    tableau->quarters[row] = 0;
}

void copy_row(Tableau *tableau, size_t to, size_t from) {
    memmove(row_xs(tableau, to), row_xs(tableau, from), row_words(tableau) * sizeof(uint64_t));
    tableau->quarters[to] = tableau->quarters[from];
}

void swap_rows(Tableau *tableau, size_t first, size_t second) {
    copy_row(tableau, spare_row(tableau), first);
    copy_row(tableau, first, second);
    copy_row(tableau, second, spare_row(tableau));
}

static void charge_column(Worker *worker, const Tableau *tableau) {
    charge(worker, SQ_COST_ROW_VISIT * (double)tableau->count);
}

/* A row that anticommutes with the pivot's new X holds the product as a factor. Once that is taken out, what
 * is left on the other qubits is written the same way in both bases. */
void rebase_rows(Worker *worker, Tableau *tableau, size_t pivot, bool diagonal, size_t partner) {
    size_t products = 0;
    for (size_t row = 0; row < tableau->count; row++) {
        uint64_t *xs = row_xs(tableau, row), *zs = row_zs(tableau, row);
        bool holds_product = get_bit(diagonal ? zs : xs, pivot);
        if (holds_product) multiply_row(tableau, row, spare_row(tableau));
        products += holds_product;
        set_bit(xs, pivot, row == partner);
        set_bit(zs, pivot, holds_product);
        if (row == partner && holds_product) turn_row(tableau, row, 2);
    }
    charge_column(worker, tableau);
    charge(worker, row_cost(tableau) * (double)products);
}

/* Undoes S to that power, and then a Hadamard. */
void unturn_qubit(Worker *worker, Tableau *tableau, size_t qubit, unsigned quarters) {
    for (size_t row = 0; row < tableau->count; row++) {
        uint64_t *xs = row_xs(tableau, row), *zs = row_zs(tableau, row);
        bool x = get_bit(xs, qubit), z = get_bit(zs, qubit) ^ (x & quarters);
        if (x) turn_row(tableau, row, 3 * quarters + 2u * z);
        set_bit(xs, qubit, z);
        set_bit(zs, qubit, x);
    }
    charge_column(worker, tableau);
}

void unflip_qubit(Worker *worker, Tableau *tableau, size_t qubit, size_t symbol) {
    for (size_t row = 0; row < tableau->count; row++) {
        bool z = get_bit(row_zs(tableau, row), qubit);
        if (symbol)
            row_symbols(tableau, row)[symbol / 64] ^= (uint64_t)z << symbol % 64;
        else
            turn_row(tableau, row, 2u * z);
    }
    charge_column(worker, tableau);
}
