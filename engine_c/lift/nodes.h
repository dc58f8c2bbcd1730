/* A transpiler hides a circuit's structure in two ways, and lifting undoes both.
 *
 * `unroute` moves every gate on one qubit to the end of its wire, and multiplies the gates on each pair. A
 * product that holds a swap is written without it, and the two wires exchange names. What is left is nodes.
 * `emit_in_bases` then writes each stretch of a wire in the basis of the axis that its nodes keep, so that
 * they become controlled phases. */
#pragma once

#include "steps/ising.h"
#include "rewrites/draft.h"

#define NO_NODE UINT32_MAX

typedef enum {
    NODE_ISING,
    NODE_PAIR,
    NODE_LOCAL, /* all the gates on one wire so far, which must be applied before a step that is not lifted */
    NODE_STEP,
    NODE_REMOVED,
} NodeKind;

typedef struct {
    uint8_t kind;
    uint32_t record;
    uint32_t wires[2];
    uint32_t earlier[2]; /* the node before it on each wire */
    union {
        Ising ising;
        Pair *pair;
        Local local;
        Step step;
    };
} Node;

/* Wires are numbered in the order in which the steps first use their qubits. */
typedef struct {
    Draft *draft;
    IndexList qubits;   /* for each wire */
    IndexList carriers; /* the wire that ends up with each one's qubit */
    LIST(Node) nodes;
    Arena pairs;
} Lifting;

void unroute(Lifting *lifting);
void emit_in_bases(const Lifting *lifting, Emitter *emitter);
