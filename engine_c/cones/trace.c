/* Follows the product backwards through the gates. On each qubit it is known to act not at all, or only along
 * one axis, or in any way. A gate that keeps the product's axis on every qubit that they share commutes with
 * it, and drops out. */
#include "cones/trace.h"

#include "steps/unitary.h"

#define NO_GATE UINT32_MAX
#define PARALLEL 0x1p-46

/* How the product, or a gate, acts on one qubit. */
struct Reach {
    enum {
        REACH_NONE,
        REACH_AXIS,
        REACH_ANY
    } kind;
    Axis axis;
};

bool tracer_init(Worker *worker, Tracer *tracer, Steps gates, uint32_t qubits) {
    size_t total = 0;
    for (size_t at = 0; at < gates.count; at++)
        total += step_width(&gates.items[at]);
    *tracer = (Tracer){gates,
                       allocate(worker, gates.count, sizeof(uint32_t)),
                       allocate(worker, total, sizeof(uint32_t)),
                       allocate(worker, qubits, sizeof(uint32_t)),
                       allocate_zeroed(worker, qubits, sizeof(Reach)),
                       {allocate(worker, qubits, sizeof(HeapEntry)), 0}};
    if (total >= NO_GATE) fail(worker, SQ_OUT_OF_MEMORY);
    if (failed(worker)) return false;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        tracer->last_gates[qubit] = NO_GATE;
    for (uint32_t at = 0, link = 0; at < gates.count; at++) {
        tracer->first_link[at] = link;
        for (size_t i = 0; i < step_width(&gates.items[at]); i++) {
            uint32_t *last = &tracer->last_gates[step_qubit(&gates.items[at], i)];
            tracer->links[link++] = *last;
            *last = at;
        }
    }
    return true;
}

void tracer_release(Tracer *tracer) {
    memory_release(tracer->first_link);
    memory_release(tracer->links);
    memory_release(tracer->last_gates);
    memory_release(tracer->reaches);
    memory_release(tracer->coming.entries);
}

static Reach gate_reach(const Step *gate, size_t i) {
    if (i >= gate->target_count) return (Reach){REACH_AXIS, AXIS_Z};
    return gate->kind == STEP_FLIP ? (Reach){REACH_AXIS, AXIS_X} : (Reach){.kind = REACH_ANY};
}

static bool commute(Reach a, Reach b) {
    return a.kind == REACH_NONE ||
           (a.kind == REACH_AXIS && b.kind == REACH_AXIS && axis_skew(a.axis, b.axis) <= PARALLEL);
}

/* The latest gate comes off the heap first. Each qubit of the cone has at most one entry there. */
static void expect_gate(Tracer *tracer, uint32_t gate) {
    if (gate != NO_GATE) heap_push(&tracer->coming, (HeapEntry){NO_GATE - gate, gate});
}

/* Returns whether the gate is in the cone. */
static bool pass_local(Reach *reach, const Step *gate) {
    if (gate->kind == STEP_PHASE && commute(*reach, gate_reach(gate, 0))) return false;
    if (reach->kind == REACH_AXIS) reach->axis = axis_before(local_of(gate), reach->axis);
    return true;
}

static bool pass_wide(Worker *worker, Tracer *tracer, const Step *gate, Cone *cone) {
    bool commutes = true;
    for (size_t i = 0; i < step_width(gate); i++)
        commutes &= commute(tracer->reaches[step_qubit(gate, i)], gate_reach(gate, i));
    for (size_t i = 0; !commutes && i < step_width(gate); i++) {
        Reach *reach = &tracer->reaches[step_qubit(gate, i)];
        if (reach->kind != REACH_NONE && !commute(*reach, gate_reach(gate, i))) reach->kind = REACH_ANY;
        if (reach->kind == REACH_NONE && LIST_PUSH(worker, cone->qubits, step_qubit(gate, i)))
            *reach = gate_reach(gate, i);
    }
    return !commutes;
}

bool trace_cone(Worker *worker, Tracer *tracer, const uint32_t *qubits, const char *letters, size_t length,
                Cone *cone) {
    cone->gates.count = cone->qubits.count = 0;
    for (size_t i = 0; i < length && LIST_PUSH(worker, cone->qubits, qubits[i]); i++) {
        tracer->reaches[qubits[i]] =
            (Reach){REACH_AXIS, {letters[i] == 'X', letters[i] == 'Y', letters[i] == 'Z'}};
        expect_gate(tracer, tracer->last_gates[qubits[i]]);
    }
    size_t visits = 0;
    for (; tracer->coming.count; visits++) {
        uint32_t at = (uint32_t)heap_pop(&tracer->coming).item;
        while (tracer->coming.count && tracer->coming.entries[0].item == at)
            heap_pop(&tracer->coming);
        const Step *gate = &tracer->gates.items[at];
        if (step_width(gate) == 1 ? pass_local(&tracer->reaches[step_qubit(gate, 0)], gate)
                                  : pass_wide(worker, tracer, gate, cone))
            LIST_PUSH(worker, cone->gates, at);
        for (size_t i = 0; i < step_width(gate); i++)
            if (tracer->reaches[step_qubit(gate, i)].kind != REACH_NONE)
                expect_gate(tracer, tracer->links[tracer->first_link[at] + i]);
    }
    for (size_t i = 0; i < cone->qubits.count; i++)
        tracer->reaches[cone->qubits.items[i]].kind = REACH_NONE;
    for (size_t i = 0; i < cone->gates.count / 2; i++) {
        uint32_t *first = &cone->gates.items[i], *last = &cone->gates.items[cone->gates.count - 1 - i],
                 gate = *first;
        *first = *last;
        *last = gate;
    }
    sort_indices(cone->qubits.items, cone->qubits.count);
    return spend(worker, SQ_COST_STEP * (double)visits) && keep_going(worker);
}
