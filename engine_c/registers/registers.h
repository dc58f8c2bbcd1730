/* A state that takes operations on whole registers. */
#pragma once

#include "sparse/sparse.h"

struct sq_registers {
    Engine engine;
    Sparse state;
    Random random;
    StepList steps; /* kept between runs of gates, for its memory */

    const double *parameters; /* the current row */
    size_t rows;
    const sq_operation *operation;
    size_t aside; /* branches outside the conditions that are in force */
    size_t peak_branches;
    double clock; /* when the latest operation ended */
    double loop_seconds_claimed;
    sq_pass_total totals[SQ_ACTION_COUNT];
};

static inline bool is_gate_action(sq_action action) {
    return action <= SQ_DO_ACCUMULATE;
}

/* Whether the operations stay inside the keys, the list and a row of parameters. */
bool operations_valid(const sq_operation *operations, size_t count, size_t qubits, size_t columns);
bool literals_valid(const uint32_t *literals, size_t count, size_t qubits);
bool fields_valid(const sq_field *fields, size_t count, size_t qubits);

/* `state` is the part of the registers' state on which the conditions in force hold. */
bool apply_gate_operations(sq_registers *registers, Sparse *state, const sq_operation *gates, size_t count);
