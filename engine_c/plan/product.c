#include "plan/product.h"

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

void column_apply(Column *column, const Frame *frame, const Step *gate) {
    size_t fixed = 0, wanted = 0, offsets[PRODUCT_SIZE] = {0};
    for (size_t i = 0; i < step_width(gate); i++) {
        size_t bit = (size_t)1 << frame_find(frame, step_qubit(gate, i));
        fixed |= bit;
        if (i >= gate->target_count)
            wanted |= literal_value(gate->wires[i]) ? bit : 0;
        else
            for (size_t k = 0; k < (size_t)1 << i; k++)
                offsets[((size_t)1 << i) + k] = offsets[k] | bit;
    }
    for (size_t row = 0; row < (size_t)1 << frame->count; row++) {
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
    for (size_t row = 0; row < PRODUCT_SIZE; row++)
        entries += !is_zero(column->rows[row]);
    return entries == 1;
}

static size_t product_size(const Product *product) {
    return (size_t)1 << product->frame.count;
}

static bool product_interferes(const Product *product) {
    for (size_t k = 0; k < product_size(product); k++)
        if (!column_is_basis(&product->columns[k])) return true;
    return false;
}

/* Controls that hold where all the frame's qubits in `subset` are 1. */
static Controls subset_controls(const Frame *frame, size_t subset, uint32_t *literals) {
    Controls controls = {literals, 0, NO_LITERAL};
    for (size_t i = 0; i < frame->count; i++)
        if (subset >> i & 1) literals[controls.count++] = literal_of(frame->qubits[i], true);
    return controls;
}

/* Any diagonal is a product of one controlled phase for each subset of the qubits. */
static void emit_phases(Emitter *emitter, const Frame *frame, Amplitude *diagonal) {
    size_t size = (size_t)1 << frame->count;
    for (size_t subset = 0; subset < size; subset++) {
        uint32_t literals[PRODUCT_QUBITS];
        Amplitude factor = unit(diagonal[subset]);
        emit_phase(emitter, factor, subset_controls(frame, subset, literals));
        for (size_t k = subset; k < size; k++)
            if ((k & subset) == subset) diagonal[k] = multiply(diagonal[k], conjugate(factor));
    }
}

/* `sources[k]` is the value that must end up as k. Flips bring each to its place in rising order, under
 * controls that spare the ones already placed: the method of Miller, Maslov and Dueck. */
static void emit_permutation(Emitter *emitter, const Frame *frame, size_t *sources) {
    size_t size = (size_t)1 << frame->count;
    for (size_t goal = 0; goal < size; goal++) {
        while (sources[goal] != goal) {
            size_t missing = goal & ~sources[goal];
            size_t bit = lowest_bit(missing ? missing : sources[goal] & ~goal);
            size_t subset = missing ? sources[goal] : goal;
            /* Fewer controls do as well, while their mask still rules out every smaller value. */
            while (subset && (subset & (subset - 1)) >= goal)
                subset &= subset - 1;
            uint32_t literals[PRODUCT_QUBITS];
            emit_flip(emitter, frame->qubits[bit], subset_controls(frame, subset, literals));
            for (size_t k = 0; k < size; k++)
                if ((sources[k] & subset) == subset) sources[k] ^= (size_t)1 << bit;
        }
    }
}

/* Whether the product leaves the values of all its qubits but the first as they are. */
static bool moves_first_qubit_only(const Product *product) {
    for (size_t k = 0; k < product_size(product); k++)
        for (size_t row = 0; row < product_size(product); row++)
            if (row / 2 != k / 2 && !is_zero(product->columns[k].rows[row])) return false;
    return true;
}

/* One 2x2 matrix on the first qubit for each value of the others. */
static void emit_multiplexed(const Product *product, Emitter *emitter) {
    const Frame *frame = &product->frame;
    for (size_t k = 0; k < product_size(product); k += 2) {
        uint32_t literals[PRODUCT_QUBITS];
        for (size_t i = 1; i < frame->count; i++)
            literals[i - 1] = literal_of(frame->qubits[i], k >> i & 1);
        const Amplitude *left = product->columns[k].rows + k, *right = product->columns[k + 1].rows + k;
        Amplitude matrix[4] = {left[0], right[0], left[1], right[1]};
        emit_matrix(emitter, frame->qubits[0], matrix, (Controls){literals, frame->count - 1, NO_LITERAL});
    }
}

static void emit_whole_matrix(const Product *product, Emitter *emitter) {
    size_t size = product_size(product);
    Amplitude matrix[PRODUCT_SIZE * PRODUCT_SIZE];
    for (size_t row = 0; row < size; row++)
        for (size_t k = 0; k < size; k++)
            matrix[row * size + k] = product->columns[k].rows[row];
    emit_mix(emitter, product->frame.qubits, product->frame.count, matrix, NO_CONTROLS);
}

static void emit_phases_and_flips(const Product *product, Emitter *emitter) {
    size_t size = product_size(product);
    Amplitude diagonal[PRODUCT_SIZE];
    size_t sources[PRODUCT_SIZE];
    for (size_t k = 0; k < size; k++) {
        size_t row = 0;
        while (is_zero(product->columns[k].rows[row]))
            row++;
        diagonal[k] = product->columns[k].rows[row];
        sources[row] = k;
    }
    emit_phases(emitter, &product->frame, diagonal);
    emit_permutation(emitter, &product->frame, sources);
}

void product_emit(const Product *product, Emitter *emitter) {
    if (!product_interferes(product))
        emit_phases_and_flips(product, emitter);
    else if (moves_first_qubit_only(product))
        emit_multiplexed(product, emitter);
    else
        emit_whole_matrix(product, emitter);
}
