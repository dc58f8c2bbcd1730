#include "rewrites/graph.h"

/* The basis in which a step is diagonal on one wire. Steps commute if they share one on every common wire. */
typedef enum {
    BASIS_NONE,
    BASIS_Z,
    BASIS_X,
} Basis;

static bool commutes_with_x(const Step *mix) {
    const Amplitude *m = mix->matrix;
    return mix->target_count == 1 && is_zero(m[0] - m[3]) && is_zero(m[1] - m[2]);
}

static Basis basis_on(const Step *step, size_t i) {
    if (i >= step->target_count)
        return is_gate(step) || !literal_value(step->wires[i]) ? BASIS_Z : BASIS_NONE;
    return step->kind == STEP_FLIP || (step->kind == STEP_MIX && commutes_with_x(step)) ? BASIS_X
                                                                                        : BASIS_NONE;
}

bool graph_build(Draft *draft, Graph *graph) {
    Worker *worker = draft->worker;
    const StepList *steps = &draft->steps;
    size_t total = 0;
    for (size_t at = 0; at < steps->count; at++)
        total += step_width(&steps->items[at]);
    *graph = (Graph){0};
    if (total >= NO_STEP) return fail(worker, SQ_OUT_OF_MEMORY);
    graph->accesses = allocate(worker, total, sizeof(Access));
    graph->layers = allocate(worker, total, sizeof(Layer));
    graph->first_access = allocate(worker, steps->count + 1, sizeof(uint32_t));
    graph->waiting = allocate_zeroed(worker, steps->count, sizeof(uint32_t));
    if (failed(worker)) return false;

    /* Built from the end, so that each layer lists its steps in their own order. */
    reset_wires(draft, 0);
    uint32_t layer_count = 0, access = graph->first_access[steps->count] = (uint32_t)total;
    for (uint32_t at = (uint32_t)steps->count; at--;) {
        const Step *step = &steps->items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t *later = &draft->wire_indices[step_qubit(step, i)];
            Basis basis = basis_on(step, i);
            Access *entry = &graph->accesses[--access];
            if (*later != NO_STEP && basis != BASIS_NONE &&
                graph->layers[graph->accesses[*later].layer].basis == basis) {
                *entry = (Access){at, graph->accesses[*later].layer, *later};
            } else {
                for (uint32_t follower = *later; follower != NO_STEP;
                     follower = graph->accesses[follower].next)
                    graph->waiting[graph->accesses[follower].step]++;
                if (*later != NO_STEP) graph->layers[graph->accesses[*later].layer].previous = layer_count;
                graph->layers[layer_count] = (Layer){0, access, NO_STEP, *later, (uint8_t)basis};
                *entry = (Access){at, layer_count++, NO_STEP};
            }
            graph->layers[entry->layer].unfinished++;
            graph->layers[entry->layer].first = *later = access;
        }
        graph->first_access[at] = access;
    }
    return true;
}

void graph_release(Graph *graph) {
    memory_release(graph->accesses);
    memory_release(graph->layers);
    memory_release(graph->first_access);
    memory_release(graph->waiting);
}

void graph_finish(Graph *graph, uint32_t step, void (*ready)(void *context, uint32_t step), void *context) {
    for (uint32_t access = graph->first_access[step]; access < graph->first_access[step + 1]; access++) {
        Layer *layer = &graph->layers[graph->accesses[access].layer];
        if (--layer->unfinished) continue;
        for (uint32_t next = layer->first_follower; next != NO_STEP; next = graph->accesses[next].next)
            if (!--graph->waiting[graph->accesses[next].step]) ready(context, graph->accesses[next].step);
    }
}
