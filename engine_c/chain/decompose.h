/* QR decompositions with pivoting. They reveal a matrix's rank about as well as its singular values do, at a
 * fraction of the cost, and the weight that they leave out is known exactly. */
#pragma once

#include "chain/matrix.h"

/* The matrix is nearly `coefficients` times `basis`, whose rows are orthonormal. */
typedef struct {
    Matrix coefficients, basis;
    double kept, dropped; /* weights */
} Decomposition;

/* Keeps as few rows as leave out at most that share of its weight, or only rounding residue; but one at
 * least. The matrix has no gaps, and is spoilt. */
Decomposition decompose(Worker *worker, Matrix matrix, double droppable_share);
void decomposition_release(Decomposition *decomposition);

/* Replaces a matrix by one that has no more rows than columns, and whose columns have the same overlaps. */
void shorten(Worker *worker, Matrix *matrix);
