#include "chain/decompose.h"

#include <string.h>

/* The share of a matrix's weight that rounding can leave outside its true rank, for each row or column. */
#define RESIDUE_SHARE 0x1p-101

enum {
    LAPACK_BLOCK = 64,
};

static double droppable_weight(Matrix matrix, double total, double share) {
    return total * fmax(share, RESIDUE_SHARE * (double)(matrix.rows + matrix.columns));
}

/* Gram-Schmidt. Rows that have been taken into the basis have a weight of 0. */
typedef struct {
    const ChainKernels *kernels;
    Matrix rest, coefficients, basis;
    double *weights; /* of the rest's rows */
} Sifter;

/* What is left of a row may be so small that the rounding of earlier rounds shows in it, so it is deflated
 * again until it stops shrinking. Returns its weight. */
static double deflate_again(const Sifter *sifter, size_t row, size_t rank) {
    double before, after = sifter->weights[row];
    do {
        before = after;
        for (size_t k = 0; k < rank; k++) {
            Amplitude overlap;
            after = sifter->kernels->deflate(matrix_row(sifter->rest, row), matrix_row(sifter->basis, k),
                                             sifter->rest.columns, &overlap);
            matrix_row(sifter->coefficients, row)[k] += overlap;
        }
    } while (after < before / 4);
    return after;
}

/* False if nothing was left of the row. */
static bool take_row(const Sifter *sifter, size_t pivot, size_t rank, bool orthonormal) {
    double norm = sqrt(orthonormal ? deflate_again(sifter, pivot, rank) : sifter->weights[pivot]);
    sifter->weights[pivot] = 0;
    if (norm == 0) return false;
    Matrix unit_row = matrix_rows(sifter->basis, rank, 1);
    matrix_assign(unit_row, matrix_rows(sifter->rest, pivot, 1));
    matrix_scale(unit_row, 1 / norm);
    for (size_t row = 0; row < sifter->rest.rows; row++) {
        Amplitude *overlap = matrix_row(sifter->coefficients, row) + rank;
        *overlap = (Amplitude){row == pivot ? norm : 0, 0};
        if (sifter->weights[row] > 0)
            sifter->weights[row] = sifter->kernels->deflate(matrix_row(sifter->rest, row), unit_row.entries,
                                                            unit_row.columns, overlap);
    }
    return true;
}

/* Returns the total. */
static double find_heaviest(const Sifter *sifter, size_t *heaviest) {
    double total = 0;
    *heaviest = 0;
    for (size_t row = 0; row < sifter->rest.rows; row++) {
        total += sifter->weights[row];
        if (sifter->weights[row] > sifter->weights[*heaviest]) *heaviest = row;
    }
    return total;
}

/* The coefficients are right even if the basis is not made quite orthonormal. */
static Decomposition sift(Worker *worker, Matrix matrix, double share, bool orthonormal) {
    size_t most = smaller(matrix.rows, matrix.columns), rank = 0, pivot;
    Sifter sifter = {chain_kernels(worker), matrix, matrix_create(worker, matrix.rows, most),
                     matrix_create(worker, most, matrix.columns),
                     scratch(worker, SCRATCH_ALGEBRA, matrix.rows * sizeof(double), 0)};
    Decomposition found = {sifter.coefficients, sifter.basis, 0, 0};
    if (failed(worker)) return found;
    for (size_t row = 0; row < matrix.rows; row++)
        sifter.weights[row] = matrix_weight(matrix_rows(matrix, row, 1));
    double total = found.dropped = find_heaviest(&sifter, &pivot);
    double droppable = droppable_weight(matrix, total, share);
    if (!(total > 0 && isfinite(total))) fail(worker, SQ_FAULT);
    for (; rank < most && (!rank || found.dropped > droppable) && !failed(worker);
         found.dropped = find_heaviest(&sifter, &pivot))
        rank += take_row(&sifter, pivot, rank, orthonormal);
    found.coefficients.columns = found.basis.rows = rank;
    found.kept = total - found.dropped;
    return found;
}

/* LAPACK goes column by column, so it sees the transpose, and leaves its R as this matrix's lower triangle.
 */
typedef struct {
    int length, count; /* of the rows */
    int work_size, status;
    Amplitude *scales, *work;
    double *weights;
    int *pivots; /* from 1 */
} Householder;

static bool prepare(Worker *worker, Matrix matrix, Householder *call) {
    size_t work_size = (matrix.rows + 1) * LAPACK_BLOCK;
    *call = (Householder){
        (int)matrix.columns, (int)matrix.rows, (int)work_size, 0,
        .scales = scratch(worker, SCRATCH_ALGEBRA, (3 * matrix.rows + work_size) * sizeof(Amplitude), 0)};
    if (!call->scales) return false;
    call->work = call->scales + matrix.rows;
    call->weights = (double *)(call->work + work_size);
    call->pivots = memset(call->weights + 2 * matrix.rows, 0, matrix.rows * sizeof(int));
    return true;
}

static Matrix read_triangle(Worker *worker, Matrix matrix, size_t rank, const int *pivots) {
    Matrix triangle = matrix_create(worker, matrix.rows, rank);
    for (size_t row = 0; row < triangle.rows; row++) {
        Amplitude *to = matrix_row(triangle, pivots ? (size_t)pivots[row] - 1 : row);
        for (size_t k = 0; k < rank; k++)
            to[k] = k <= row ? matrix_row(matrix, row)[k] : AMPLITUDE_ZERO;
    }
    return triangle;
}

static Decomposition reflect(Worker *worker, const sq_algebra *algebra, Matrix matrix, double share) {
    Decomposition found = {0};
    Householder call;
    if (!prepare(worker, matrix, &call)) return found;
    algebra->zgeqp3(&call.length, &call.count, matrix.entries, &call.length, call.pivots, call.scales,
                    call.work, &call.work_size, call.weights, &call.status);
    size_t rank = smaller(matrix.rows, matrix.columns);
    memset(call.weights, 0, rank * sizeof(double));
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t k = 0; k < smaller(row + 1, rank); k++)
            call.weights[k] += weight(matrix_row(matrix, row)[k]);
    for (size_t k = rank; k--;)
        found.kept += call.weights[k];
    double droppable = droppable_weight(matrix, found.kept, share);
    while (rank > 1 && found.dropped + call.weights[rank - 1] <= droppable)
        found.dropped += call.weights[--rank];
    found.kept -= found.dropped;
    found.coefficients = read_triangle(worker, matrix, rank, call.pivots);
    int kept = (int)rank;
    if (!call.status)
        algebra->zungqr(&call.length, &kept, &kept, matrix.entries, &call.length, call.scales, call.work,
                        &call.work_size, &call.status);
    if (call.status || !(found.kept > 0)) fail(worker, SQ_FAULT);
    found.basis = matrix_copy(worker, matrix_rows(matrix, 0, rank));
    return found;
}

static const sq_algebra *algebra_to_decompose(Worker *worker, Matrix matrix) {
    return algebra_for(worker, matrix.rows * matrix.columns * smaller(matrix.rows, matrix.columns));
}

Decomposition decompose(Worker *worker, Matrix matrix, double droppable_share) {
    const sq_algebra *algebra = algebra_to_decompose(worker, matrix);
    if (failed(worker)) return (Decomposition){0};
    return algebra ? reflect(worker, algebra, matrix, droppable_share)
                   : sift(worker, matrix, droppable_share, true);
}

void decomposition_release(Decomposition *decomposition) {
    matrix_release(&decomposition->coefficients);
    matrix_release(&decomposition->basis);
}

void shorten(Worker *worker, Matrix *matrix) {
    if (matrix->rows <= matrix->columns) return;
    Matrix wide = matrix_transposed(worker, *matrix);
    const sq_algebra *algebra = algebra_to_decompose(worker, wide);
    Decomposition found = {0};
    Householder call;
    if (!failed(worker) && !algebra) {
        found = sift(worker, wide, 0, false);
    } else if (!failed(worker) && prepare(worker, wide, &call)) {
        algebra->zgeqrf(&call.length, &call.count, wide.entries, &call.length, call.scales, call.work,
                        &call.work_size, &call.status);
        if (call.status) fail(worker, SQ_FAULT);
        found.coefficients = read_triangle(worker, wide, wide.rows, NULL);
    }
    matrix_replace(matrix, matrix_transposed(worker, found.coefficients));
    decomposition_release(&found);
    matrix_release(&wide);
}
