#include "chain/matrix.h"

#include <string.h>

enum {
    TILE = 16,
};

Matrix matrix_create(Worker *worker, size_t rows, size_t columns) {
    Amplitude *entries = failed(worker) ? NULL : allocate(worker, rows * columns, sizeof *entries);
    return entries ? (Matrix){entries, rows, columns, columns} : (Matrix){0};
}

void matrix_release(Matrix *matrix) {
    matrix_replace(matrix, (Matrix){0});
}

void matrix_replace(Matrix *matrix, Matrix replacement) {
    memory_release(matrix->entries);
    *matrix = replacement;
}

void matrix_assign(Matrix to, Matrix from) {
    for (size_t row = 0; row < to.rows; row++)
        memcpy(matrix_row(to, row), matrix_row(from, row), to.columns * sizeof(Amplitude));
}

Matrix matrix_copy(Worker *worker, Matrix matrix) {
    Matrix copy = matrix_create(worker, matrix.rows, matrix.columns);
    matrix_assign(copy, matrix);
    return copy;
}

static Matrix transposed_times(Worker *worker, Matrix from, Amplitude signs) {
    Matrix to = matrix_create(worker, from.columns, from.rows);
    for (size_t start = 0; start < to.columns; start += TILE)
        for (size_t row = 0; row < to.rows; row++)
            for (size_t k = start; k < smaller(start + TILE, to.columns); k++)
                matrix_row(to, row)[k] = matrix_row(from, k)[row] * signs;
    return to;
}

Matrix matrix_transposed(Worker *worker, Matrix matrix) {
    return transposed_times(worker, matrix, (Amplitude){1, 1});
}

Matrix matrix_adjoint(Worker *worker, Matrix matrix) {
    return transposed_times(worker, matrix, (Amplitude){1, -1});
}

const sq_algebra *algebra_for(Worker *worker, size_t multiplications) {
    Engine *engine = worker->engine;
    if (multiplications < tuning(worker)->algebra_work || !engine->options.load_algebra) return NULL;
    const sq_algebra *algebra = atomic_load(&engine->algebra);
    if (algebra) return algebra;
    if (!(algebra = engine->options.load_algebra(engine->options.context))) fail(worker, SQ_CANCELLED);
    atomic_store(&engine->algebra, algebra);
    return algebra;
}

void matrix_multiply(Worker *worker, Matrix product, Matrix left, Matrix right) {
    const sq_algebra *algebra = algebra_for(worker, left.rows * left.columns * right.columns);
    if (failed(worker)) return;
    if (!algebra) {
        chain_kernels(worker)->multiply(product, left, right);
        return;
    }
    /* BLAS goes column by column, so it sees the transposes. */
    int rows = (int)left.rows, depth = (int)left.columns, columns = (int)right.columns;
    algebra->zgemm("N", "N", &columns, &rows, &depth, &AMPLITUDE_ONE, right.entries,
                   &(int){(int)right.stride}, left.entries, &(int){(int)left.stride}, &AMPLITUDE_ZERO,
                   product.entries, &(int){(int)product.stride});
}

Matrix matrix_product(Worker *worker, Matrix left, Matrix right) {
    Matrix product = matrix_create(worker, left.rows, right.columns);
    matrix_multiply(worker, product, left, right);
    return product;
}

void matrix_scale(Matrix matrix, double factor) {
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t k = 0; k < matrix.columns; k++)
            matrix_row(matrix, row)[k] *= factor;
}

double matrix_weight(Matrix matrix) {
    Amplitude squares = AMPLITUDE_ZERO;
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t k = 0; k < matrix.columns; k++)
            squares += matrix_row(matrix, row)[k] * matrix_row(matrix, row)[k];
    return squares[0] + squares[1];
}

void matrix_turn(Matrix zero, Matrix one, const Local *gate) {
    const Local u = *gate;
    if (!memcmp(&u, &LOCAL_IDENTITY, sizeof u)) return;
    for (size_t row = 0; row < zero.rows; row++) {
        Amplitude *low = matrix_row(zero, row), *high = matrix_row(one, row);
        for (size_t k = 0; k < zero.columns; k++) {
            Amplitude a = low[k], b = high[k];
            low[k] = multiply(a, u.m[0]) + multiply(b, u.m[1]);
            high[k] = multiply(a, u.m[2]) + multiply(b, u.m[3]);
        }
    }
}
