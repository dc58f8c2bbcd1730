/* One pass is enough. Each wire's nodes form a stack, and a node that falls apart into local gates is popped,
 * which lets the gates on either side of a swap meet. */
#include <string.h>

#include "lift/nodes.h"
#include "rewrites/rename.h"
#include "steps/unitary.h"

typedef struct {
    Local pending; /* the local gates so far, which come after all its nodes */
    uint32_t top;  /* its latest node */
    uint32_t name; /* the wire that now carries the qubit that this one started with */
    bool touched;  /* since it last had a NODE_LOCAL */
} Wire;

typedef struct {
    Lifting *lifting;
    Draft *draft;
    Wire *wires;
    uint32_t record;
} Unrouter;

static uint32_t *name_of(const Unrouter *unrouter, uint32_t qubit) {
    return &unrouter->wires[unrouter->draft->wire_indices[qubit]].name;
}

static Node *push_node(Unrouter *unrouter, NodeKind kind, const uint32_t *wires, size_t count) {
    Lifting *lifting = unrouter->lifting;
    if (!LIST_RESERVE(unrouter->draft->worker, lifting->nodes, lifting->nodes.count + 1)) return NULL;
    Node *node = &lifting->nodes.items[lifting->nodes.count];
    node->kind = (uint8_t)kind;
    node->record = unrouter->record;
    for (size_t i = 0; i < count; i++) {
        Wire *wire = &unrouter->wires[node->wires[i] = wires[i]];
        node->earlier[i] = wire->top;
        wire->top = (uint32_t)lifting->nodes.count;
        wire->touched = kind != NODE_LOCAL;
    }
    lifting->nodes.count++;
    return node;
}

static void add_local(Unrouter *unrouter, uint32_t wire, Local local) {
    unrouter->wires[wire].pending = local_after(local, unrouter->wires[wire].pending);
    unrouter->wires[wire].touched = true;
}

/* The latest node, if it is the same on both wires. */
static Node *common_node(const Unrouter *unrouter, const uint32_t *wires) {
    uint32_t top = unrouter->wires[wires[0]].top;
    return top != NO_NODE && top == unrouter->wires[wires[1]].top ? &unrouter->lifting->nodes.items[top]
                                                                  : NULL;
}

static void keep_as_pair(Unrouter *unrouter, Node *node, const Pair *pair) {
    if (node->kind != NODE_PAIR)
        node->pair =
            arena_take(unrouter->draft->worker, &unrouter->lifting->pairs, sizeof *pair, _Alignof(Pair));
    node->kind = NODE_PAIR;
    if (node->pair) *node->pair = *pair;
}

/* Multiplies a gate into the node, whose wires carry the two qubits. */
static void merge(Unrouter *unrouter, Node *node, const uint32_t *qubits, Pair gate) {
    if (*name_of(unrouter, qubits[0]) != node->wires[0]) gate = pair_reversed(&gate);
    Pair earlier = node->kind == NODE_PAIR ? *node->pair : pair_of_ising(&node->ising);
    Pair product = pair_after(&gate, &earlier);
    Wire *wires[2] = {&unrouter->wires[node->wires[0]], &unrouter->wires[node->wires[1]]};
    Local pending[2] = {wires[0]->pending, wires[1]->pending};
    Factored factored;
    bool swaps = !factor_pair(&product, &factored);
    if (swaps) {
        Pair unswapped = pair_then_swap(&product);
        if (!factor_pair(&unswapped, &factored)) {
            keep_as_pair(unrouter, node, &product);
            return;
        }
        uint32_t name = *name_of(unrouter, qubits[0]);
        *name_of(unrouter, qubits[0]) = *name_of(unrouter, qubits[1]);
        *name_of(unrouter, qubits[1]) = name;
    }
    node->ising = factored.ising;
    node->kind = ising_strength(&node->ising) > LIFT_TOLERANCE ? NODE_ISING : NODE_REMOVED;
    for (size_t i = 0; i < 2; i++) {
        wires[i]->pending = local_after(pending[i ^ swaps], factored.after[i]);
        if (node->kind == NODE_REMOVED) wires[i]->top = node->earlier[i];
    }
}

static void add_controlled(Unrouter *unrouter, const uint32_t *qubits, bool value, Local target) {
    uint32_t wires[2] = {*name_of(unrouter, qubits[0]), *name_of(unrouter, qubits[1])};
    Factored gate = factor_controlled(value, target);
    /* The local parts commute with the Ising gate, so they may as well come after it. */
    for (size_t i = 0; i < 2; i++) {
        gate.ising.axes[i] = axis_before(unrouter->wires[wires[i]].pending, gate.ising.axes[i]);
        add_local(unrouter, wires[i], gate.after[i]);
    }
    Node *node = common_node(unrouter, wires);
    if (node)
        merge(unrouter, node, qubits, pair_of_ising(&gate.ising));
    else if ((node = push_node(unrouter, NODE_ISING, wires, 2)))
        node->ising = gate.ising;
}

static void add_matrix(Unrouter *unrouter, const Step *step) {
    uint32_t wires[2] = {*name_of(unrouter, step->wires[0]), *name_of(unrouter, step->wires[1])};
    Local pending[2] = {unrouter->wires[wires[0]].pending, unrouter->wires[wires[1]].pending};
    Pair gate;
    memcpy(gate.m, step->matrix, sizeof gate.m);
    gate = pair_between((Local[]){local_dagger(pending[0]), local_dagger(pending[1])}, &gate, pending);
    Node *node = common_node(unrouter, wires);
    if (!node && (node = push_node(unrouter, NODE_ISING, wires, 2)))
        node->ising = (Ising){{AXIS_Z, AXIS_Z}, AMPLITUDE_ONE};
    if (node) merge(unrouter, node, step->wires, gate);
}

static void apply_pending(Unrouter *unrouter, uint32_t number) {
    Wire *wire = &unrouter->wires[number];
    Node *node = wire->touched ? push_node(unrouter, NODE_LOCAL, &number, 1) : NULL;
    if (node) node->local = wire->pending;
    wire->pending = LOCAL_IDENTITY;
}

static uint32_t rename_wire(void *context, uint32_t wire) {
    const Unrouter *unrouter = context;
    return wire < unrouter->draft->job->qubits ? unrouter->lifting->qubits.items[*name_of(unrouter, wire)]
                                               : wire;
}

static void add_step(Unrouter *unrouter, Step step) {
    Node *node = push_node(unrouter, NODE_STEP, NULL, 0);
    if (node) node->step = step;
}

static void add_unlifted(Unrouter *unrouter, const Step *step) {
    bool renamed = false;
    for (size_t i = 0; i < step_width(step); i++) {
        uint32_t wire = step_qubit(step, i);
        if (wire < unrouter->draft->job->qubits) apply_pending(unrouter, *name_of(unrouter, wire));
        renamed |= rename_wire(unrouter, wire) != wire;
    }
    Emitter emitter = draft_emitter(unrouter->draft, NULL);
    add_step(unrouter, renamed ? copy_step(&emitter, step, rename_wire, unrouter) : *step);
}

static void add(Unrouter *unrouter, const Step *step) {
    unrouter->record = step->record;
    if (!is_gate(step) || step_width(step) > 2)
        add_unlifted(unrouter, step);
    else if (step_width(step) == 1)
        add_local(unrouter, *name_of(unrouter, step_qubit(step, 0)), local_of(step));
    else if (step->target_count == 2)
        add_matrix(unrouter, step);
    else
        add_controlled(unrouter, (uint32_t[]){step_qubit(step, 1), step_qubit(step, 0)},
                       literal_value(step->wires[1]), local_of(step));
}

void unroute(Lifting *lifting) {
    Draft *draft = lifting->draft;
    Worker *worker = draft->worker;
    number_qubits(draft, &lifting->qubits);
    uint32_t count = (uint32_t)lifting->qubits.count;
    Unrouter unrouter = {lifting, draft, allocate(worker, count, sizeof(Wire)), NO_RECORD};
    for (uint32_t i = 0; i < count && !failed(worker); i++)
        unrouter.wires[i] = (Wire){LOCAL_IDENTITY, NO_NODE, i, false};
    for (size_t at = 0; at < draft->steps.count && (at % 4096 ? !failed(worker) : keep_going(worker)); at++)
        add(&unrouter, &draft->steps.items[at]);
    for (uint32_t i = 0; i < count && !failed(worker); i++)
        apply_pending(&unrouter, i);
    for (uint32_t i = 0; i < count && !failed(worker); i++)
        LIST_PUSH(worker, lifting->carriers, unrouter.wires[i].name);
    memory_release(unrouter.wires);
}
