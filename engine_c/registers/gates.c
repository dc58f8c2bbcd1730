/* Gates on registers become the same steps as those of a circuit. */
#include <string.h>

#include "oracles/oracles.h"
#include "steps/emit.h"
#include "registers/registers.h"

static void find_matrix(const sq_operation *gate, const double *parameters, Amplitude *matrix) {
    size_t entries = (size_t)1 << 2 * gate->operand_count;
    if (gate->action == SQ_DO_GATE) {
        memcpy(matrix, gate->data, entries * sizeof *matrix);
    } else if (gate->action == SQ_DO_VARY) {
        double value = gate->scale * parameters[gate->argument] + gate->offset;
        double cosine = cos(value), sine = sin(value);
        memcpy(matrix, gate->data, 2 * entries * sizeof *matrix);
        for (size_t i = 0; i < entries; i++)
            matrix[i] = matrix[i] * cosine + matrix[entries + i] * sine;
    } else {
        matrix[0] = matrix[3] = AMPLITUDE_ONE;
        matrix[1] = AMPLITUDE_ZERO;
        matrix[2] = (Amplitude){parameters[0], parameters[1]};
    }
}

static void emit_gate(Emitter *emitter, const sq_operation *gate, const double *parameters) {
    Amplitude matrix[1 << 2 * SQ_MAX_GATE_QUBITS];
    find_matrix(gate, parameters, matrix);
    uint32_t targets[SQ_MAX_GATE_QUBITS];
    for (size_t i = 0; i < gate->operand_count; i++)
        targets[i] = gate->operands[i].field.start;
    Controls controls = {gate->literals, gate->literal_count, NO_LITERAL};
    if (!gate->operand_count)
        emit_phase(emitter, matrix[0], controls);
    else if (gate->operand_count == 1 && gate->action != SQ_DO_ACCUMULATE)
        emit_matrix(emitter, targets[0], matrix, controls);
    else
        emit_mix(emitter, targets, gate->operand_count, matrix, controls);
}

bool apply_gate_operations(sq_registers *registers, Sparse *state, const sq_operation *gates, size_t count) {
    Worker *worker = &registers->engine.leader;
    StepList *steps = &registers->steps;
    Arena arena = {0};
    Amplitude phase = AMPLITUDE_ONE;
    Emitter emitter = {.worker = worker, .arena = &arena, .steps = steps, .phase = &phase};
    steps->count = 0;
    for (size_t i = 0; i < count; i++)
        emit_gate(&emitter, &gates[i], registers->parameters);
    size_t gate_steps = steps->count;
    emit_global_phase(&emitter);

    for (size_t done = 0; done < gate_steps && keep_going(worker);)
        done += sparse_apply(worker, state, steps->items + done, gate_steps - done);
    if (steps->count > gate_steps && !failed(worker))
        oracle_scale(worker, state, steps->items[gate_steps].matrix[0]);
    arena_release(&arena);
    return !failed(worker);
}
