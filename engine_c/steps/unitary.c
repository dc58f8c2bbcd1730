#include "steps/unitary.h"

#include "platform/bits.h"

Column basis_column(size_t row) {
    Column column = {0};
    column.rows[row] = AMPLITUDE_ONE;
    return column;
}

/* Applies a mix to the rows that differ from `base` in the target bits alone. */
static void mix_rows(Column *column, const Step *gate, size_t base, const size_t *offsets) {
    size_t size = (size_t)1 << gate->target_count;
    Column before = *column;
    for (size_t row = 0; row < size; row++) {
        Amplitude sum = AMPLITUDE_ZERO;
        double terms = 0;
        for (size_t k = 0; k < size; k++) {
            Amplitude term = multiply(gate->matrix[row * size + k], before.rows[base | offsets[k]]);
            sum += term;
            terms += magnitude(term);
        }
        /* Stricter than the pruning of branches, since an error here would repeat at every use of the gate.
         */
        column->rows[base | offsets[row]] = magnitude(sum) > ENTRY_TOLERANCE * terms ? sum : AMPLITUDE_ZERO;
    }
}

void column_apply(Column *column, const Support *support, const Step *gate) {
    size_t fixed = 0, wanted = 0, offsets[UNITARY_SIZE] = {0};
    for (size_t i = 0; i < step_width(gate); i++) {
        size_t bit = (size_t)1 << support_find(support, step_qubit(gate, i));
        fixed |= bit;
        if (i >= gate->target_count)
            wanted |= literal_value(gate->wires[i]) ? bit : 0;
        else
            for (size_t k = 0; k < (size_t)1 << i; k++)
                offsets[((size_t)1 << i) + k] = offsets[k] | bit;
    }
    for (size_t row = 0; row < (size_t)1 << support->count; row++) {
        if ((row & fixed) != wanted) continue;
        Amplitude entry = column->rows[row];
        if (gate->kind == STEP_PHASE) {
            column->rows[row] = multiply(entry, gate->matrix[0]);
        } else if (gate->kind == STEP_FLIP) {
            column->rows[row] = column->rows[row | offsets[1]];
            column->rows[row | offsets[1]] = entry;
        } else {
            mix_rows(column, gate, row, offsets);
        }
    }
}

bool column_is_basis(const Column *column) {
    size_t entries = 0;
    for (size_t row = 0; row < UNITARY_SIZE; row++)
        entries += !is_zero(column->rows[row]);
    return entries == 1;
}

Local local_of(const Step *gate) {
    if (gate->kind == STEP_FLIP) return LOCAL_X;
    if (gate->kind == STEP_PHASE) return local_phase(literal_value(gate->wires[0]), gate->matrix[0]);
    return (Local){{gate->matrix[0], gate->matrix[1], gate->matrix[2], gate->matrix[3]}};
}

Unitary pair_unitary(uint32_t low, uint32_t high, const Amplitude *matrix, double tolerance) {
    Unitary unitary = {.support = {{low, high}, 2}};
    for (size_t i = 0; i < 16; i++)
        if (magnitude(matrix[i]) > tolerance) unitary.columns[i % 4].rows[i / 4] = matrix[i];
    return unitary;
}

static size_t unitary_size(const Unitary *unitary) {
    return (size_t)1 << unitary->support.count;
}

static bool interferes(const Unitary *unitary) {
    for (size_t k = 0; k < unitary_size(unitary); k++)
        if (!column_is_basis(&unitary->columns[k])) return true;
    return false;
}

/* Controls that hold where all the support's qubits in `subset` are 1. */
static Controls subset_controls(const Support *support, size_t subset, uint32_t *literals) {
    Controls controls = {literals, 0, NO_LITERAL};
    for (size_t i = 0; i < support->count; i++)
        if (subset >> i & 1) literals[controls.count++] = literal_of(support->qubits[i], true);
    return controls;
}

/* Any diagonal is a product of one controlled phase for each subset of the qubits. */
static void emit_phases(Emitter *emitter, const Support *support, Amplitude *diagonal) {
    size_t size = (size_t)1 << support->count;
    for (size_t subset = 0; subset < size; subset++) {
        uint32_t literals[UNITARY_QUBITS];
        Amplitude factor = unit(diagonal[subset]);
        emit_phase(emitter, factor, subset_controls(support, subset, literals));
        for (size_t k = subset; k < size; k++)
            if ((k & subset) == subset) diagonal[k] = multiply(diagonal[k], conjugate(factor));
    }
}

/* `sources[k]` is the value that must end up as k. Flips bring each to its place in rising order, under
 * controls that spare the ones already placed: the method of Miller, Maslov and Dueck. */
static void emit_permutation(Emitter *emitter, const Support *support, size_t *sources) {
    size_t size = (size_t)1 << support->count;
    for (size_t goal = 0; goal < size; goal++) {
        while (sources[goal] != goal) {
            size_t missing = goal & ~sources[goal];
            size_t bit = lowest_bit(missing ? missing : sources[goal] & ~goal);
            size_t subset = missing ? sources[goal] : goal;
            /* Fewer controls do as well, while their mask still rules out every smaller value. */
            while (subset && (subset & (subset - 1)) >= goal)
                subset &= subset - 1;
            uint32_t literals[UNITARY_QUBITS];
            emit_flip(emitter, support->qubits[bit], subset_controls(support, subset, literals));
            for (size_t k = 0; k < size; k++)
                if ((sources[k] & subset) == subset) sources[k] ^= (size_t)1 << bit;
        }
    }
}

/* Whether the unitary leaves the values of all its qubits but the first as they are. */
static bool moves_first_qubit_only(const Unitary *unitary) {
    for (size_t k = 0; k < unitary_size(unitary); k++)
        for (size_t row = 0; row < unitary_size(unitary); row++)
            if (row / 2 != k / 2 && !is_zero(unitary->columns[k].rows[row])) return false;
    return true;
}

/* One 2x2 matrix on the first qubit for each value of the others. */
static void emit_multiplexed(const Unitary *unitary, Emitter *emitter) {
    const Support *support = &unitary->support;
    for (size_t k = 0; k < unitary_size(unitary); k += 2) {
        uint32_t literals[UNITARY_QUBITS];
        for (size_t i = 1; i < support->count; i++)
            literals[i - 1] = literal_of(support->qubits[i], k >> i & 1);
        const Amplitude *left = unitary->columns[k].rows + k, *right = unitary->columns[k + 1].rows + k;
        Amplitude matrix[4] = {left[0], right[0], left[1], right[1]};
        emit_matrix(emitter, support->qubits[0], matrix,
                    (Controls){literals, support->count - 1, NO_LITERAL});
    }
}

static void emit_whole_matrix(const Unitary *unitary, Emitter *emitter) {
    size_t size = unitary_size(unitary);
    Amplitude matrix[UNITARY_SIZE * UNITARY_SIZE];
    for (size_t row = 0; row < size; row++)
        for (size_t k = 0; k < size; k++)
            matrix[row * size + k] = unitary->columns[k].rows[row];
    emit_mix(emitter, unitary->support.qubits, unitary->support.count, matrix, NO_CONTROLS);
}

static void emit_phases_and_flips(const Unitary *unitary, Emitter *emitter) {
    size_t size = unitary_size(unitary);
    Amplitude diagonal[UNITARY_SIZE];
    size_t sources[UNITARY_SIZE];
    for (size_t k = 0; k < size; k++) {
        size_t row = 0;
        while (is_zero(unitary->columns[k].rows[row]))
            row++;
        diagonal[k] = unitary->columns[k].rows[row];
        sources[row] = k;
    }
    emit_phases(emitter, &unitary->support, diagonal);
    emit_permutation(emitter, &unitary->support, sources);
}

void emit_unitary(const Unitary *unitary, Emitter *emitter) {
    if (!interferes(unitary))
        emit_phases_and_flips(unitary, emitter);
    else if (moves_first_qubit_only(unitary))
        emit_multiplexed(unitary, emitter);
    else
        emit_whole_matrix(unitary, emitter);
}
