/* The product of a few gates on up to three qubits. */
#pragma once

#include "plan/emit.h"

enum {
    PRODUCT_QUBITS = 3,
    PRODUCT_SIZE = 1 << PRODUCT_QUBITS,
};

/* qubits[i] is bit i of a row or column number. */
typedef struct {
    uint32_t qubits[PRODUCT_QUBITS];
    size_t count;
} Frame;

typedef struct {
    Amplitude rows[PRODUCT_SIZE];
} Column;

typedef struct {
    Frame frame;
    Column columns[PRODUCT_SIZE];
} Product;

/* `count` when the qubit is not in the frame. */
static inline size_t frame_find(const Frame *frame, uint32_t qubit) {
    size_t i = 0;
    while (i < frame->count && frame->qubits[i] != qubit)
        i++;
    return i;
}

Column basis_column(size_t row);
/* The gate's qubits are all in the frame. */
void column_apply(Column *column, const Frame *frame, const Step *gate);
bool column_is_basis(const Column *column);

/* As phases and flips if it does not interfere, and otherwise as mixes on the qubits that it moves. */
void product_emit(const Product *product, Emitter *emitter);
