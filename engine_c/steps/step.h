/* A step is what a record becomes once its matrix has been classified. */
#pragma once

#include "costs.h"
#include "platform/amplitude.h"
#include "platform/list.h"

typedef enum {
    /* Gates. They act where their literals hold. */
    STEP_FLIP,  /* X on the target */
    STEP_PHASE, /* multiplies by matrix[0], which only in a Kraus operator may be a damping */
    STEP_MIX,   /* an interfering matrix; target 0 is the lowest bit of its row and column numbers */
    /* Travels with the gates, and stops them only if its qubit turns out not to be 0. */
    STEP_RESET,

    STEP_GLOBAL_PHASE, /* matrix[0] */
    /* Acts on the qubits that are its literals. In a plan the steps of its first operator follow, up to step
     * `operand`. */
    STEP_CHANNEL,
    STEP_MISREAD, /* flips bit `operand`, with the chance in matrix[0] for its value */
    STEP_TEST,    /* unless its literals hold for the classical bits, goes to step `operand` */
    STEP_JUMP,    /* goes to step `operand` */
    STEP_MEASURE, /* the target into bit `operand` */
    /* Measures the target, and keeps no record. An `operand` of 1 says that nothing will use its value. */
    STEP_MEASURE_EARLY,
    STEP_CYCLE, /* each of its literals' qubits hands its state to the next, and the last to the first */
    STEP_DEFER, /* a measurement on which nothing later in the block depends */
    STEP_SETTLE_QUBIT, /* carries out a measurement of qubit `operand` that an earlier block deferred */
    STEP_SETTLE_BIT,   /* carries out a deferred measurement into bit `operand` */
    STEP_REVEAL_BIT,   /* makes bit `operand` 0 or 1 if it is symbolic, since the caller will read it */
    /* To bit `operand`, plus the parity of the bits that are its wires, except for the last. */
    STEP_STORE_0,
    STEP_STORE_1,

    /* Only while planning. */
    STEP_CONDITIONAL,
    STEP_BUNDLE,  /* its `operand` members, none of which interferes */
    STEP_REMOVED, /* fused into another step */
} StepKind;

enum {
    NOT_EIGHTHS = 8,
};

#define NO_RECORD UINT32_MAX

typedef struct Step {
    uint8_t kind;
    uint8_t target_count;
    uint8_t eighths; /* a phase as eighths of a turn, or NOT_EIGHTHS */
    bool prepares;   /* a mix whose targets are all 0, so that its matrix has only the first column */
    uint32_t literal_count;
    uint32_t operand;
    uint32_t record;       /* where it came from */
    const uint32_t *wires; /* the target qubits, then the literals */
    union {
        const Amplitude *matrix;
        const struct Conditional *conditional;
        const struct Channel *channel;
        const struct Step *members;
    };
} Step;

typedef LIST(Step) StepList;

typedef struct {
    const Step *items;
    size_t count;
} Steps;

typedef struct Conditional {
    const uint32_t *literals; /* of classical bits */
    size_t literal_count;
    Steps bodies[2]; /* for when they all hold, and otherwise */
} Conditional;

static inline bool is_gate(const Step *step) {
    return step->kind <= STEP_MIX;
}

static inline bool is_damping(const Step *step) {
    return step->kind == STEP_PHASE && step->eighths == NOT_EIGHTHS && step->matrix[0][1] == 0 &&
           step->matrix[0][0] >= 0;
}

static inline const uint32_t *step_literals(const Step *step) {
    return step->wires + step->target_count;
}

static inline uint32_t literal_of(uint32_t index, bool value) {
    return 2 * index + value;
}

static inline uint32_t literal_index(uint32_t literal) {
    return literal >> 1;
}

static inline bool literal_value(uint32_t literal) {
    return literal & 1;
}

/* The qubits of a gate or a reset: its targets, then its controls. */
static inline size_t step_width(const Step *step) {
    return step->target_count + (size_t)step->literal_count;
}

static inline uint32_t step_qubit(const Step *step, size_t i) {
    return i < step->target_count ? step->wires[i] : literal_index(step->wires[i]);
}

/* Only branches and vectors take these. */
static inline bool is_wide_mix(const Step *step) {
    return step->target_count > 1 && step_width(step) > 2;
}

/* Of a gate's matrix. */
static inline size_t step_rows(const Step *gate) {
    return (size_t)1 << gate->target_count;
}

static inline size_t step_columns(const Step *gate) {
    return gate->prepares ? 1 : step_rows(gate);
}

/* What a gate costs for each amplitude, beyond what any gate does. */
static inline double wide_mix_cost(const Step *gate) {
    return is_wide_mix(gate) ? SQ_COST_WIDE_TERM * (double)step_columns(gate) : 0;
}

static inline bool has_mix(const Step *steps, size_t count) {
    for (const Step *step = steps; step < steps + count; step++)
        if (step->kind == STEP_MIX) return true;
    return false;
}
