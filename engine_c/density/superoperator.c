#include "density/superoperator.h"

#include "steps/unitary.h"

enum {
    MATRIX_QUBITS = 2,
    PAULI_QUBITS = 4,
};

static uint32_t on_row(void *context, uint32_t qubit) {
    (void)context;
    return row_position(qubit);
}

static uint32_t on_column(void *context, uint32_t qubit) {
    (void)context;
    return column_position(qubit);
}

void emit_on_both_sides(Emitter *emitter, const Step *gate) {
    LIST_PUSH(emitter->worker, *emitter->steps, copy_step(emitter, gate, on_row, NULL));
    Step mirrored = copy_step(emitter, gate, on_column, NULL);
    Amplitude *matrix = (Amplitude *)mirrored.matrix; /* the copy's own */
    for (size_t i = 0; matrix && i < step_rows(gate) * step_columns(gate); i++)
        matrix[i] = conjugate(matrix[i]);
    mirrored.eighths = NOT_EIGHTHS;
    LIST_PUSH(emitter->worker, *emitter->steps, mirrored);
}

/* The index of a density matrix's entry. */
static size_t interleave(size_t row, size_t column) {
    return (row & 1) | (row & 2) << 1 | (column & 1) << 1 | (column & 2) << 2;
}

static void emit_superoperator(Emitter *emitter, const Channel *channel) {
    enum {
        MOST = 1 << MATRIX_QUBITS
    };
    Amplitude matrix[MOST * MOST * MOST * MOST] = {0};
    Support support = {{0, 1}, channel->qubits};
    size_t size = (size_t)1 << channel->qubits;
    for (const KrausOperator *kraus = channel->operators; kraus < channel->operators + channel->count;
         kraus++) {
        Column columns[MOST];
        for (size_t k = 0; k < size; k++) {
            columns[k] = basis_column(k);
            for (size_t i = 0; i < kraus->steps.count; i++)
                column_apply(&columns[k], &support, &kraus->steps.items[i]);
        }
        for (size_t to = 0; to < size * size; to++)
            for (size_t from = 0; from < size * size; from++)
                matrix[interleave(to / size, to % size) * size * size +
                       interleave(from / size, from % size)] +=
                    kraus->weight * multiply(columns[from / size].rows[to / size],
                                             conjugate(columns[from % size].rows[to % size]));
    }
    emit_mix(emitter, (uint32_t[]){0, 1, 2, 3}, 2 * channel->qubits, matrix, NO_CONTROLS);
}

static void change_to_pauli_basis(Emitter *emitter, uint32_t qubits, bool back) {
    for (uint32_t qubit = 0; qubit < qubits; qubit++) {
        uint32_t row = row_position(qubit);
        if (back) emit_mix(emitter, &row, 1, LOCAL_HADAMARD.m, NO_CONTROLS);
        emit_flip(emitter, column_position(qubit), also(NO_CONTROLS, literal_of(row, true)));
        if (!back) emit_mix(emitter, &row, 1, LOCAL_HADAMARD.m, NO_CONTROLS);
    }
}

/* In the basis of Pauli products, a row position is a Z and a column position an X. An error's X then meets
 * the former, and its Z the latter, bit for bit. */
static double eigenvalue(const Channel *channel, uint64_t product) {
    double sum = 0;
    for (const KrausOperator *kraus = channel->operators; kraus < channel->operators + channel->count;
         kraus++)
        sum += count_bits(kraus->paulis & product) % 2 ? -kraus->weight : kraus->weight;
    return sum;
}

/* It only scales each Pauli product. Depolarising scales all but one alike. */
static void emit_pauli_channel(Emitter *emitter, const Channel *channel) {
    uint32_t positions = 2 * channel->qubits, literals[2 * PAULI_QUBITS];
    double common = eigenvalue(channel, bit_mask(positions) - 1);
    if (fabs(common) < 0x1p-6) common = 1;
    change_to_pauli_basis(emitter, channel->qubits, false);
    for (int value = 0; value < 2 && common != 1; value++)
        emit_scaling(emitter, common, also(NO_CONTROLS, literal_of(0, value)));
    for (uint64_t product = 0; product < bit_mask(positions); product++) {
        double own = eigenvalue(channel, product) / common;
        for (uint32_t i = 0; i < positions; i++)
            literals[i] = literal_of(i, product >> i & 1);
        if (fabs(own - 1) > 0x1p-48) emit_scaling(emitter, own, (Controls){literals, positions, NO_LITERAL});
    }
    change_to_pauli_basis(emitter, channel->qubits, true);
}

Steps channel_on_density(Worker *worker, Arena *arena, const Channel *channel) {
    StepList steps = {0};
    Emitter emitter = {worker, arena, &steps, NO_RECORD, NULL};
    if (channel->is_pauli && channel->qubits > 1 && channel->qubits <= PAULI_QUBITS)
        emit_pauli_channel(&emitter, channel);
    else if (channel->qubits && channel->qubits <= MATRIX_QUBITS)
        emit_superoperator(&emitter, channel);
    Steps kept = keep_steps(&emitter, &steps);
    LIST_RELEASE(steps);
    return kept;
}
