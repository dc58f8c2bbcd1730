/* Greedy: of the early measurements still to come, take the one whose cone, the steps that it waits for,
 * brings in the fewest new qubits; emit that cone; repeat. Those considered are the next measurements of the
 * qubits in superposition, and the one that looked cheapest at the start. Nothing here depends on how the
 * qubits are numbered. */
#include "platform/heap.h"
#include "rewrites/graph.h"
#include "rewrites/rewrites.h"

enum {
    /* Cones that bring in this many qubits are not told apart. */
    WIDE_CONE = 40,
    /* Once the search has cost this much, the rest of the steps keep their order. */
    VISITS_PER_STEP = 400,
};

typedef struct {
    Draft *draft;
    const StepList *steps;
    Graph graph;
    uint8_t *is_live;       /* for each wire: whether it is a qubit in superposition */
    uint32_t *next_on_wire; /* its next early measurement */
    uint32_t *next_after;   /* for each early measurement, the next on its qubit */
    bool *emitted;
    uint32_t search, *step_seen, *layer_seen, *qubit_seen; /* the last search that met each */
    IndexList cone, live, ready;
    size_t visits;
    StepList ordered;
} Orderer;

static void visit(Orderer *orderer, uint32_t at) {
    if (orderer->emitted[at] || orderer->step_seen[at] == orderer->search) return;
    orderer->step_seen[at] = orderer->search;
    orderer->cone.items[orderer->cone.count++] = at;
}

static void visit_predecessors(Orderer *orderer, uint32_t at) {
    const Graph *graph = &orderer->graph;
    for (uint32_t access = graph->first_access[at]; access < graph->first_access[at + 1]; access++) {
        uint32_t layer = graph->layers[graph->accesses[access].layer].previous;
        if (layer == NO_STEP || !graph->layers[layer].unfinished ||
            orderer->layer_seen[layer] == orderer->search)
            continue;
        orderer->layer_seen[layer] = orderer->search;
        for (uint32_t member = graph->layers[layer].first; member != NO_STEP;
             member = graph->accesses[member].next, orderer->visits++)
            visit(orderer, graph->accesses[member].step);
    }
}

/* Collects a step's cone, and returns how many qubits it brings in; it gives up at `enough`. */
static size_t find_cone(Orderer *orderer, uint32_t last, size_t enough) {
    size_t added = 0;
    orderer->search++;
    orderer->cone.count = 0;
    visit(orderer, last);
    for (size_t i = 0; i < orderer->cone.count && added < enough; i++) {
        const Step *step = &orderer->steps->items[orderer->cone.items[i]];
        for (size_t t = 0; is_gate(step) && t < step->target_count; t++) {
            uint32_t qubit = step->wires[t];
            added += !orderer->is_live[qubit] && orderer->qubit_seen[qubit] != orderer->search;
            orderer->qubit_seen[qubit] = orderer->search;
        }
        visit_predecessors(orderer, orderer->cone.items[i]);
    }
    return added;
}

static void set_live(Orderer *orderer, uint32_t qubit, bool live) {
    IndexList *list = &orderer->live;
    if (qubit >= orderer->draft->job->qubits || orderer->is_live[qubit] == live) return;
    orderer->is_live[qubit] = live;
    if (live) list->items[list->count++] = qubit;
    for (size_t i = 0; !live && i < list->count; i++)
        if (list->items[i] == qubit) list->items[i] = list->items[--list->count];
}

static void update_live(Orderer *orderer, const Step *step) {
    bool touches = step->kind == STEP_MIX || step->kind == STEP_CONDITIONAL;
    for (size_t i = 0; i < step_width(step); i++)
        touches |= orderer->is_live[step_qubit(step, i)];
    bool measures =
        step->kind == STEP_MEASURE_EARLY || step->kind == STEP_MEASURE || step->kind == STEP_RESET;
    for (size_t i = 0; touches && step->kind != STEP_DEFER && i < step_width(step); i++)
        if (step->kind == STEP_CONDITIONAL ? literal_value(step->wires[i]) : i < step->target_count)
            set_live(orderer, step_qubit(step, i), !measures);
}

static void note_ready(void *context, uint32_t at) {
    Orderer *orderer = context;
    if (orderer->steps->items[at].kind == STEP_MEASURE_EARLY)
        orderer->ready.items[orderer->ready.count++] = at;
}

/* Any early measurement that this frees follows at once. */
static void emit(Orderer *orderer, uint32_t first) {
    orderer->ready.items[orderer->ready.count++] = first;
    while (orderer->ready.count) {
        uint32_t at = orderer->ready.items[--orderer->ready.count];
        const Step *step = &orderer->steps->items[at];
        if (orderer->emitted[at]) continue;
        orderer->emitted[at] = true;
        orderer->ordered.items[orderer->ordered.count++] = *step;
        if (step->kind == STEP_MEASURE_EARLY) orderer->next_on_wire[step->wires[0]] = orderer->next_after[at];
        update_live(orderer, step);
        graph_finish(&orderer->graph, at, note_ready, orderer);
    }
}

/* NO_STEP when none is left. */
static uint32_t choose_measurement(Orderer *orderer, Heap *openings) {
    while (openings->count && orderer->emitted[openings->entries[0].item])
        heap_pop(openings);
    if (!openings->count) return NO_STEP;
    uint32_t best = (uint32_t)openings->entries[0].item;
    /* One more than it costs, so that finishing what has been started wins a tie. */
    size_t least = find_cone(orderer, best, WIDE_CONE) + 1;
    for (size_t i = 0; i < orderer->live.count && least; i++, orderer->visits++) {
        uint32_t candidate = orderer->next_on_wire[orderer->live.items[i]];
        size_t added = candidate == NO_STEP ? SIZE_MAX : find_cone(orderer, candidate, least);
        if (added >= least) continue;
        least = added;
        best = candidate;
    }
    return best;
}

static bool may_search(Orderer *orderer) {
    return orderer->visits <= VISITS_PER_STEP * orderer->steps->count && keep_going(orderer->draft->worker);
}

static void order_all(Orderer *orderer, Heap *openings) {
    const StepList *steps = orderer->steps;
    reset_wires(orderer->draft, false);
    for (uint32_t at = (uint32_t)steps->count; at--;) {
        if (steps->items[at].kind != STEP_MEASURE_EARLY) continue;
        uint32_t *next = &orderer->next_on_wire[steps->items[at].wires[0]];
        orderer->next_after[at] = *next;
        *next = at;
        if (may_search(orderer)) heap_push(openings, (HeapEntry){find_cone(orderer, at, WIDE_CONE), at});
    }
    for (uint32_t last; may_search(orderer) && (last = choose_measurement(orderer, openings)) != NO_STEP;) {
        find_cone(orderer, last, SIZE_MAX);
        sort_indices(orderer->cone.items, orderer->cone.count);
        for (size_t i = 0; i < orderer->cone.count; i++)
            emit(orderer, orderer->cone.items[i]);
    }
    for (uint32_t at = 0; at < steps->count; at++)
        emit(orderer, at);
}

void order_by_width(Draft *draft) {
    Worker *worker = draft->worker;
    size_t count = draft->steps.count, qubits = draft->job->qubits;
    Orderer orderer = {.draft = draft,
                       .steps = &draft->steps,
                       .is_live = draft->wire_states,
                       .next_on_wire = draft->wire_indices};
    if (graph_build(draft, &orderer.graph)) {
        size_t layers = orderer.graph.first_access[count];
        uint32_t *room = allocate_zeroed(worker, 4 * count + 1 + layers + 2 * qubits, sizeof *room);
        Heap openings = {allocate(worker, count, sizeof(HeapEntry)), 0};
        orderer.emitted = allocate_zeroed(worker, count, sizeof(bool));
        if (LIST_RESERVE(worker, orderer.ordered, count) && !failed(worker)) {
            orderer.next_after = room;
            orderer.step_seen = orderer.next_after + count;
            orderer.cone.items = orderer.step_seen + count;
            orderer.ready.items = orderer.cone.items + count;
            orderer.layer_seen = orderer.ready.items + count + 1;
            orderer.qubit_seen = orderer.layer_seen + layers;
            orderer.live.items = orderer.qubit_seen + qubits;
            order_all(&orderer, &openings);
        }
        memory_release(room);
        memory_release(openings.entries);
        memory_release(orderer.emitted);
    }
    charge(worker, SQ_COST_GRAPH_VISIT * (double)orderer.visits);
    graph_release(&orderer.graph);
    replace_steps(draft, orderer.ordered);
}
