/* Complex matrices, row by row. Small ones are left to the engine's own kernels, and large ones to BLAS and
 * LAPACK. The choice depends on the sizes alone.
 *
 * A function that fails returns a matrix with no rows. Once the worker has failed they all do so at once, so
 * a caller can make several calls and then check. */
#pragma once

#include "chain/kernels.h"
#include "platform/engine.h"
#include "steps/bloch.h"

static inline Amplitude *matrix_row(Matrix matrix, size_t row) {
    return matrix.entries + row * matrix.stride;
}

/* These three share the matrix's entries. */
static inline Matrix matrix_rows(Matrix matrix, size_t first, size_t count) {
    return (Matrix){matrix_row(matrix, first), count, matrix.columns, matrix.stride};
}

static inline Matrix matrix_columns(Matrix matrix, size_t first, size_t count) {
    return (Matrix){matrix.entries + first, matrix.rows, count, matrix.stride};
}

/* Of one with no gaps between its rows. */
static inline Matrix matrix_reshaped(Matrix matrix, size_t columns) {
    return columns ? (Matrix){matrix.entries, matrix.rows * matrix.columns / columns, columns, columns}
                   : matrix;
}

Matrix matrix_create(Worker *worker, size_t rows, size_t columns);
void matrix_release(Matrix *matrix);
/* Releases what was there. */
void matrix_replace(Matrix *matrix, Matrix replacement);

void matrix_assign(Matrix to, Matrix from);
Matrix matrix_copy(Worker *worker, Matrix matrix);
Matrix matrix_transposed(Worker *worker, Matrix matrix);
Matrix matrix_adjoint(Worker *worker, Matrix matrix);
Matrix matrix_product(Worker *worker, Matrix left, Matrix right);
void matrix_multiply(Worker *worker, Matrix product, Matrix left, Matrix right);
void matrix_scale(Matrix matrix, double factor);
/* The sum of its entries' weights. */
double matrix_weight(Matrix matrix);
/* Applies a gate to each pair of entries that have the same place in the two. */
void matrix_turn(Matrix zero, Matrix one, const Local *gate);

/* LAPACK and BLAS, if work on that many multiplications is worth a call; otherwise, or on failure, NULL. */
const sq_algebra *algebra_for(Worker *worker, size_t multiplications);
