/* The graph has an edge for each gate on two qubits, which weighs as much as the gate can entangle. */
#include "rewrites/arrange.h"
#include "rewrites/rename.h"
#include "rewrites/rewrites.h"

/* Gates weaker than this have no say. */
#define LEAST_STRENGTH 1e-4

typedef struct {
    Draft *draft;
    IndexList qubits; /* for each vertex */
    uint32_t *carriers;
    EdgeList edges;
} Line;

static double strength_of(const Step *gate) {
    if (gate->kind == STEP_PHASE) return sqrt(weight(gate->matrix[0] - AMPLITUDE_ONE)) / 2;
    return gate->kind == STEP_MIX && gate->target_count == 1 ? sqrt(weight(gate->matrix[1])) : 1;
}

/* A wide gate ties each of its qubits to the first and to the next. */
static void add_edges(Line *line, const Step *gate) {
    const uint32_t *vertices = line->draft->wire_indices;
    double strength = step_width(gate) > 1 ? strength_of(gate) : 0;
    for (size_t i = 1; i < step_width(gate) && strength >= LEAST_STRENGTH; i++) {
        uint32_t own = vertices[step_qubit(gate, i)];
        LIST_PUSH(line->draft->worker, line->edges, (Edge){{vertices[step_qubit(gate, 0)], own}, strength});
        if (i > 1)
            LIST_PUSH(line->draft->worker, line->edges,
                      (Edge){{vertices[step_qubit(gate, i - 1)], own}, strength});
    }
}

static uint32_t rename_wire(void *context, uint32_t wire) {
    const Line *line = context;
    return wire < line->draft->job->qubits
               ? line->qubits.items[line->carriers[line->draft->wire_indices[wire]]]
               : wire;
}

static void rename_steps(Line *line) {
    Draft *draft = line->draft;
    Emitter emitter = draft_emitter(draft, &draft->steps);
    for (size_t at = 0; at < draft->steps.count && !failed(draft->worker); at++)
        draft->steps.items[at] = copy_step(&emitter, &draft->steps.items[at], rename_wire, line);
    if (!failed(draft->worker)) restore_layout(draft, &emitter, &line->qubits, line->carriers);
}

/* While all the qubits are 0 they can take each other's names freely. */
void line_up(Draft *draft) {
    if (!draft->starts_program) return;
    Worker *worker = draft->worker;
    Line line = {.draft = draft};
    number_qubits(draft, &line.qubits);
    uint32_t count = (uint32_t)line.qubits.count, *order = allocate(worker, count, 2 * sizeof *order);
    if (!failed(worker) && count > 2) {
        line.carriers = order + count;
        sort_indices(line.qubits.items, count);
        for (uint32_t vertex = 0; vertex < count; vertex++)
            order[vertex] = draft->wire_indices[line.qubits.items[vertex]] = vertex;
        for (size_t at = 0; at < draft->steps.count; at++)
            if (is_gate(&draft->steps.items[at])) add_edges(&line, &draft->steps.items[at]);
        if (!failed(worker)) arrange(worker, &line.edges, order, count);
        bool moved = false;
        for (uint32_t at = 0; at < count; at++)
            moved |= (line.carriers[order[at]] = at) != order[at];
        if (moved) rename_steps(&line);
    }
    memory_release(order);
    LIST_RELEASE(line.qubits);
    LIST_RELEASE(line.edges);
}
