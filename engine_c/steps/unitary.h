/* A matrix on up to three qubits, such as the product of a few gates, and the steps that it amounts to. */
#pragma once

#include "steps/bloch.h"
#include "steps/emit.h"

enum {
    UNITARY_QUBITS = 3,
    UNITARY_SIZE = 1 << UNITARY_QUBITS,
};

/* qubits[i] is bit i of a row or column number. */
typedef struct {
    uint32_t qubits[UNITARY_QUBITS];
    size_t count;
} Support;

typedef struct {
    Amplitude rows[UNITARY_SIZE];
} Column;

typedef struct {
    Support support;
    Column columns[UNITARY_SIZE];
} Unitary;

/* `count` when the qubit is not in the support. */
static inline size_t support_find(const Support *support, uint32_t qubit) {
    size_t i = 0;
    while (i < support->count && support->qubits[i] != qubit)
        i++;
    return i;
}

Column basis_column(size_t row);
/* The gate's qubits are all in the support. */
void column_apply(Column *column, const Support *support, const Step *gate);
bool column_is_basis(const Column *column);

/* The matrix of a gate with one target, where its controls hold; a phase has its first qubit for a target. */
Local local_of(const Step *gate);
/* From a 4x4 matrix, row by row. Entries up to `tolerance` are taken to be zero. */
Unitary pair_unitary(uint32_t low, uint32_t high, const Amplitude *matrix, double tolerance);

/* As phases and flips if it does not interfere, and otherwise as mixes on the qubits that it moves. One that
 * interferes has at most two qubits. */
void emit_unitary(const Unitary *unitary, Emitter *emitter);
