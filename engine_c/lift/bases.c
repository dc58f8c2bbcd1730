/* A stretch is a run of nodes on one wire that keep the same axis. A weak gate fixes its own axis badly, and
 * changes little when that axis is moved, so a stretch takes the axis of its strongest gate. */
#include "lift/nodes.h"
#include "steps/unitary.h"

typedef struct {
    Axis axis;
    double strength;
} Stretch;

/* For a node, on each of its wires. */
typedef struct {
    uint32_t during[2];
} Membership;

typedef struct {
    uint32_t stretch;
    Amplitude phase; /* of its 1, still to be applied */
} Wire;

typedef struct {
    const Lifting *lifting;
    Worker *worker;
    LIST(Stretch) stretches;
    Membership *memberships;
    Wire *wires;
} Aligner;

/* A wire starts in this one, and returns to it after each NODE_LOCAL. It is too strong to be moved. */
enum {
    COMPUTATIONAL = 0,
};

static uint32_t start_stretch(Aligner *aligner, uint32_t wire, Stretch stretch) {
    if (LIST_PUSH(aligner->worker, aligner->stretches, stretch))
        aligner->wires[wire].stretch = (uint32_t)aligner->stretches.count - 1;
    return aligner->wires[wire].stretch;
}

/* The axis moves only for a gate twice as strong, so that its moves add up to twice the last at most. */
static bool joins(Aligner *aligner, uint32_t wire, Stretch own) {
    Stretch *stretch = &aligner->stretches.items[aligner->wires[wire].stretch];
    if (axis_skew(stretch->axis, own.axis) * fmin(stretch->strength, own.strength) > LIFT_TOLERANCE)
        return false;
    if (own.strength > 2 * stretch->strength) *stretch = own;
    return true;
}

/* A NODE_PAIR belongs to the stretches that follow it. A NODE_LOCAL that joins none has NO_NODE. */
static void find_stretch(Aligner *aligner, const Node *node, uint32_t *during) {
    if (node->kind == NODE_LOCAL) {
        Wire *wire = &aligner->wires[node->wires[0]];
        *during = joins(aligner, node->wires[0], (Stretch){axis_before(node->local, AXIS_Z), 1})
                      ? wire->stretch
                      : NO_NODE;
        wire->stretch = COMPUTATIONAL;
    }
    for (size_t i = 0; node->kind == NODE_PAIR && i < 2; i++)
        during[i] = start_stretch(aligner, node->wires[i], (Stretch){AXIS_Z, 0});
    for (size_t i = 0; node->kind == NODE_ISING && i < 2; i++) {
        Stretch own = {node->ising.axes[i], ising_strength(&node->ising)};
        uint32_t wire = node->wires[i];
        during[i] =
            joins(aligner, wire, own) ? aligner->wires[wire].stretch : start_stretch(aligner, wire, own);
    }
}

static Local basis_of(const Aligner *aligner, uint32_t stretch) {
    return local_basis(aligner->stretches.items[stretch].axis);
}

/* Moves the wire to another stretch, and returns what takes it out of the basis of its last. */
static Local leave_stretch(Aligner *aligner, uint32_t number, uint32_t next) {
    Wire *wire = &aligner->wires[number];
    Local leaving = local_after(basis_of(aligner, wire->stretch), local_phase(true, wire->phase));
    *wire = (Wire){next, AMPLITUDE_ONE};
    return leaving;
}

static void emit_ising(Aligner *aligner, const Node *node, const uint32_t *during, Emitter *emitter) {
    Amplitude turn = node->ising.turn;
    uint32_t literals[2];
    for (size_t i = 0; i < 2; i++) {
        uint32_t wire = node->wires[i], qubit = aligner->lifting->qubits.items[wire];
        literals[i] = literal_of(qubit, true);
        if (axis_dot(node->ising.axes[i], aligner->stretches.items[during[i]].axis) < 0)
            turn = conjugate(turn);
        if (aligner->wires[wire].stretch == during[i]) continue;
        Local change =
            local_after(local_dagger(basis_of(aligner, during[i])), leave_stretch(aligner, wire, during[i]));
        emit_matrix(emitter, qubit, change.m, NO_CONTROLS);
    }
    Amplitude twice = multiply(turn, turn);
    for (size_t i = 0; i < 2; i++) {
        Amplitude *phase = &aligner->wires[node->wires[i]].phase;
        *phase = unit(multiply(*phase, conjugate(twice)));
    }
    emit_phase(emitter, turn, NO_CONTROLS);
    emit_phase(emitter, multiply(twice, twice), (Controls){literals, 2, NO_LITERAL});
}

static void emit_pair(Aligner *aligner, const Node *node, const uint32_t *during, Emitter *emitter) {
    Local before[2], after[2];
    for (size_t i = 0; i < 2; i++) {
        before[i] = leave_stretch(aligner, node->wires[i], during[i]);
        after[i] = local_dagger(basis_of(aligner, during[i]));
    }
    Pair pair = pair_between(after, node->pair, before);
    const uint32_t *qubits = aligner->lifting->qubits.items;
    Unitary unitary = pair_unitary(qubits[node->wires[0]], qubits[node->wires[1]], pair.m, LIFT_TOLERANCE);
    emit_unitary(&unitary, emitter);
}

static void emit_local(Aligner *aligner, const Node *node, bool keeps_axis, Emitter *emitter) {
    Local local = local_after(node->local, leave_stretch(aligner, node->wires[0], COMPUTATIONAL));
    if (keeps_axis) local.m[weight(local.m[0]) < weight(local.m[1]) ? 0 : 1] = AMPLITUDE_ZERO;
    emit_matrix(emitter, aligner->lifting->qubits.items[node->wires[0]], local.m, NO_CONTROLS);
}

static void start_wires(Aligner *aligner) {
    for (size_t i = 0; i < aligner->lifting->qubits.count && !failed(aligner->worker); i++)
        aligner->wires[i] = (Wire){COMPUTATIONAL, AMPLITUDE_ONE};
}

void emit_in_bases(const Lifting *lifting, Emitter *emitter) {
    Worker *worker = emitter->worker;
    const Node *nodes = lifting->nodes.items;
    Aligner aligner = {lifting,
                       worker,
                       {0},
                       allocate(worker, lifting->nodes.count, sizeof(Membership)),
                       allocate(worker, lifting->qubits.count, sizeof(Wire))};
    LIST_PUSH(worker, aligner.stretches, (Stretch){AXIS_Z, 1});
    start_wires(&aligner);
    for (size_t at = 0; at < lifting->nodes.count && !failed(worker); at++)
        find_stretch(&aligner, &nodes[at], aligner.memberships[at].during);
    start_wires(&aligner);
    for (size_t at = 0; at < lifting->nodes.count && !failed(worker); at++) {
        const uint32_t *during = aligner.memberships[at].during;
        emitter->record = nodes[at].record;
        if (nodes[at].kind == NODE_ISING) emit_ising(&aligner, &nodes[at], during, emitter);
        if (nodes[at].kind == NODE_PAIR) emit_pair(&aligner, &nodes[at], during, emitter);
        if (nodes[at].kind == NODE_LOCAL) emit_local(&aligner, &nodes[at], *during != NO_NODE, emitter);
        if (nodes[at].kind == NODE_STEP) LIST_PUSH(worker, *emitter->steps, nodes[at].step);
    }
    LIST_RELEASE(aligner.stretches);
    memory_release(aligner.memberships);
    memory_release(aligner.wires);
}
