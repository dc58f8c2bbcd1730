/* Greedy: of the collapses still to come, take the one whose cone, the steps that it waits for, brings in the
 * fewest new qubits; emit that cone; repeat. The candidates are the next collapses of the qubits in
 * superposition, and the collapses that looked cheapest at the start. Nothing here depends on how the qubits
 * are numbered. */
#include "plan/retire.h"

#include <stdlib.h>

#include "plan/graph.h"
#include "platform/heap.h"

enum {
    /* No order that holds this many qubits at once is of any use. */
    TOO_WIDE = 40,
    VISITS_PER_STEP = 400,
    PATH_STEP_NANOSECONDS = 50,
};

typedef struct {
    Worker *worker;
    const StepList *steps;
    Wire *wires; /* `mark` says that a qubit is in superposition; `last` is its next collapse */
    uint32_t qubits;
    Graph graph;
    uint32_t *next_collapse; /* for each collapse, the next on its qubit */
    bool *emitted;
    uint32_t search, *step_seen, *layer_seen, *qubit_seen; /* the last search that met each */
    IndexList cone, live, ready;
    size_t visits;
    StepList ordered;
    double shots, paths, nanoseconds;
} Retirer;

static void visit(Retirer *retirer, uint32_t at) {
    if (retirer->emitted[at] || retirer->step_seen[at] == retirer->search) return;
    retirer->step_seen[at] = retirer->search;
    retirer->cone.items[retirer->cone.count++] = at;
}

static void visit_predecessors(Retirer *retirer, uint32_t at) {
    const Graph *graph = &retirer->graph;
    for (uint32_t access = graph->first_access[at]; access < graph->first_access[at + 1]; access++) {
        uint32_t layer = graph->layers[graph->accesses[access].layer].previous;
        if (layer == NO_STEP || !graph->layers[layer].unfinished ||
            retirer->layer_seen[layer] == retirer->search)
            continue;
        retirer->layer_seen[layer] = retirer->search;
        for (uint32_t member = graph->layers[layer].first; member != NO_STEP;
             member = graph->accesses[member].next, retirer->visits++)
            visit(retirer, graph->accesses[member].step);
    }
}

/* Collects a step's cone, and returns how many qubits it brings in; it gives up at `enough`. */
static size_t find_cone(Retirer *retirer, uint32_t last, size_t enough) {
    size_t added = 0;
    retirer->search++;
    retirer->cone.count = 0;
    visit(retirer, last);
    for (size_t i = 0; i < retirer->cone.count && added < enough; i++) {
        const Step *step = &retirer->steps->items[retirer->cone.items[i]];
        for (size_t t = 0; is_gate(step) && t < step->target_count; t++) {
            uint32_t qubit = step->wires[t];
            added += !retirer->wires[qubit].mark && retirer->qubit_seen[qubit] != retirer->search;
            retirer->qubit_seen[qubit] = retirer->search;
        }
        visit_predecessors(retirer, retirer->cone.items[i]);
    }
    return added;
}

static void set_live(Retirer *retirer, uint32_t qubit, bool live) {
    IndexList *list = &retirer->live;
    if (qubit >= retirer->qubits || retirer->wires[qubit].mark == live) return;
    retirer->wires[qubit].mark = live;
    if (live) list->items[list->count++] = qubit;
    for (size_t i = 0; !live && i < list->count; i++)
        if (list->items[i] == qubit) list->items[i] = list->items[--list->count];
}

/* Follows which qubits are in superposition, and adds the step's cost as if they were all in one vector. */
static void account(Retirer *retirer, const Step *step) {
    bool touches = step->kind == STEP_MIX || step->kind == STEP_TEST;
    for (size_t i = 0; i < step_width(step); i++)
        touches |= retirer->wires[step_qubit(step, i)].mark;
    bool collapses = step->kind == STEP_COLLAPSE || step->kind == STEP_MEASURE || step->kind == STEP_RESET;
    for (size_t i = 0; touches && step->kind != STEP_DEFER && i < step_width(step); i++)
        if (step->kind == STEP_TEST ? literal_value(step->wires[i]) : i < step->target_count)
            set_live(retirer, step_qubit(step, i), !collapses);
    double size = touches ? ldexp(1, (int)smaller(retirer->live.count, 1000)) : 0;
    retirer->nanoseconds += retirer->paths * (PATH_STEP_NANOSECONDS + size);
    if (collapses && touches) retirer->paths = fmin(retirer->shots, 2 * retirer->paths);
}

static void note_ready(void *context, uint32_t at) {
    Retirer *retirer = context;
    if (retirer->steps->items[at].kind == STEP_COLLAPSE) retirer->ready.items[retirer->ready.count++] = at;
}

/* Any collapse that this frees follows at once. */
static void emit(Retirer *retirer, uint32_t first) {
    retirer->ready.items[retirer->ready.count++] = first;
    while (retirer->ready.count) {
        uint32_t at = retirer->ready.items[--retirer->ready.count];
        const Step *step = &retirer->steps->items[at];
        if (retirer->emitted[at]) continue;
        retirer->emitted[at] = true;
        retirer->ordered.items[retirer->ordered.count++] = *step;
        if (step->kind == STEP_COLLAPSE) retirer->wires[step->wires[0]].last = retirer->next_collapse[at];
        account(retirer, step);
        graph_finish(&retirer->graph, at, note_ready, retirer);
    }
}

static int compare_indices(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* NO_STEP when no collapse is left. */
static uint32_t choose_collapse(Retirer *retirer, Heap *openings) {
    while (openings->count && retirer->emitted[openings->entries[0].item])
        heap_pop(openings);
    if (!openings->count) return NO_STEP;
    uint32_t best = (uint32_t)openings->entries[0].item;
    /* One more than it costs, so that finishing what has been started wins a tie. */
    size_t least = find_cone(retirer, best, TOO_WIDE) + 1;
    for (size_t i = 0; i < retirer->live.count && least; i++) {
        uint32_t candidate = retirer->wires[retirer->live.items[i]].last;
        size_t added = candidate == NO_STEP ? SIZE_MAX : find_cone(retirer, candidate, least);
        if (added >= least) continue;
        least = added;
        best = candidate;
    }
    return best;
}

static bool gives_up(Retirer *retirer) {
    return retirer->live.count > TOO_WIDE || retirer->visits > VISITS_PER_STEP * retirer->steps->count ||
           !keep_going(retirer->worker);
}

static bool order_all(Retirer *retirer, Heap *openings) {
    const StepList *steps = retirer->steps;
    reset_wires(retirer->wires, steps, false);
    for (uint32_t at = (uint32_t)steps->count; at--;) {
        if (steps->items[at].kind != STEP_COLLAPSE) continue;
        Wire *wire = &retirer->wires[steps->items[at].wires[0]];
        retirer->next_collapse[at] = wire->last;
        wire->last = at;
        heap_push(openings, (HeapEntry){find_cone(retirer, at, TOO_WIDE), at});
        if (gives_up(retirer)) return false;
    }
    for (uint32_t collapse; (collapse = choose_collapse(retirer, openings)) != NO_STEP;) {
        find_cone(retirer, collapse, SIZE_MAX);
        qsort(retirer->cone.items, retirer->cone.count, sizeof(uint32_t), compare_indices);
        for (size_t i = 0; i < retirer->cone.count; i++)
            emit(retirer, retirer->cone.items[i]);
        if (gives_up(retirer)) return false;
    }
    for (uint32_t at = 0; at < steps->count; at++)
        emit(retirer, at);
    return true;
}

double order_for_retirement(Worker *worker, StepList *steps, Wire *wires, uint32_t qubits, double shots) {
    size_t count = steps->count;
    Retirer retirer = {
        .worker = worker, .steps = steps, .wires = wires, .qubits = qubits, .shots = shots, .paths = 1};
    bool ordered = false;
    if (graph_build(worker, &retirer.graph, steps, wires)) {
        size_t layers = retirer.graph.first_access[count];
        uint32_t *room = allocate_zeroed(worker, 4 * count + 1 + layers + 2 * (size_t)qubits, sizeof *room);
        Heap openings = {allocate(worker, count, sizeof(HeapEntry)), 0};
        retirer.emitted = allocate_zeroed(worker, count, sizeof(bool));
        if (LIST_RESERVE(worker, retirer.ordered, count) && !failed(worker)) {
            retirer.next_collapse = room;
            retirer.step_seen = retirer.next_collapse + count;
            retirer.cone.items = retirer.step_seen + count;
            retirer.ready.items = retirer.cone.items + count;
            retirer.layer_seen = retirer.ready.items + count + 1;
            retirer.qubit_seen = retirer.layer_seen + layers;
            retirer.live.items = retirer.qubit_seen + qubits;
            ordered = order_all(&retirer, &openings);
        }
        memory_release(room);
        memory_release(openings.entries);
        memory_release(retirer.emitted);
    }
    graph_release(&retirer.graph);
    LIST_RELEASE(*steps);
    *steps = retirer.ordered;
    return ordered ? retirer.nanoseconds : INFINITY;
}
