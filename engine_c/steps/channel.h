/* Noise, as Kraus operators that are steps on the channel's own qubits.
 *
 * In any state the first operator has at least the probability `floor`. So that share of the shots takes it
 * with no look at the state. The channel strikes the others, and only then are its operators weighed. */
#pragma once

#include "steps/emit.h"

typedef struct {
    Steps steps;
    double weight;        /* as in sq_operator */
    const double *effect; /* NULL for a unitary */
    uint64_t paulis;      /* in a Pauli channel: bit 2i for an X on qubit i, and bit 2i + 1 for a Z */
    uint64_t changes; /* those of the channel's `varying` Paulis in which it differs from the first, packed */
} KrausOperator;

enum {
    MAX_PAULI_CHANNEL_QUBITS = 32,
};

typedef struct Channel {
    uint32_t qubits;
    size_t count;
    KrausOperator *operators;
    double floor;
    double hazard; /* minus its logarithm */
    bool is_mixture, is_pauli, interferes;
    uint64_t varying; /* in a Pauli channel, the `paulis` that are not the same in all operators */
    Steps on_density; /* only if that is how the state is held; see density/superoperator.h */
} Channel;

static inline uint32_t channel_qubit(void *channel_step, uint32_t own) {
    return step_qubit(channel_step, own);
}

/* Writes an operator of a STEP_CHANNEL on that step's qubits. */
static inline void emit_operator(Emitter *emitter, const Step *channel_step, size_t number) {
    Steps steps = channel_step->channel->operators[number].steps;
    for (size_t i = 0; i < steps.count && !failed(emitter->worker); i++) {
        Step step = copy_step(emitter, &steps.items[i], channel_qubit, (void *)channel_step);
        step.record = channel_step->record;
        LIST_PUSH(emitter->worker, *emitter->steps, step);
    }
}

static inline double hazard_of(double chance) {
    return -log1p(-chance);
}

/* A readout error that is left to the sampled outcomes. */
typedef struct {
    size_t bit;        /* of an outcome */
    double chances[2]; /* of a flip, for each value */
} Misread;

typedef LIST(Misread) MisreadList;
