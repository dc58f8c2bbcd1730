/* Gates on the bits of a vector's index, waiting to be put into passes. */
#pragma once

#include "dense/kernels.h"

typedef enum {
    GATE_PHASE,
    GATE_ROTATION, /* real, and without controls */
    GATE_FLIP,
    GATE_MATRIX,
} GateKind;

#define NO_GATE UINT32_MAX

typedef struct {
    Amplitude value; /* a phase's factor, or a rotation's cosine and sine */
    Match controls;
    uint64_t targets;
    const Amplitude *matrix;
    uint32_t next; /* among those still waiting */
    uint8_t kind;
    uint8_t bits[MAX_DENSE_TARGETS];
} Gate;

typedef struct {
    LIST(Gate) list;
    uint32_t first;   /* still waiting */
    size_t lookahead; /* how many of those a search may read */
} Gates;

/* False if a constant position rules the gate out. */
bool translate_controls(const Dense *state, const Step *step, Match *controls);

/* A mix on one qubit becomes a real rotation between two phases. Rotations cost a quarter as much, and the
 * phases of many gates share one sweep. */
bool gates_translate(Worker *worker, Gates *gates, const Dense *state, const Step *steps, size_t count,
                     Amplitude *phase);

/* What the gates that a search has passed over forbid to later ones. */
typedef struct {
    uint64_t moved; /* their targets */
    uint64_t read;  /* their controls */
} Blocked;

static inline bool is_free(Blocked blocked, const Gate *gate) {
    return !(gate->targets & (blocked.moved | blocked.read)) && !(gate->controls.mask & blocked.moved);
}

static inline void pass_over(Blocked *blocked, const Gate *gate) {
    blocked->moved |= gate->targets;
    blocked->read |= gate->controls.mask;
}

/* How many waiting gates other than phases could run on blocks over the bits `inner`, up to `enough`. */
size_t gates_runnable(const Gates *gates, uint64_t inner, size_t enough);
/* The `count` bits, which include `required`, on whose blocks many of the waiting gates can run. */
uint64_t gates_choose_bits(const Gates *gates, unsigned bits, uint64_t required, unsigned count);
