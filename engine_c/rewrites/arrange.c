/* The cost of an order is the weight that crosses each gap, added up. A greedy order, which always takes the
 * vertex that adds least to the crossing weight, is improved by sliding vertices along it. */
#include "rewrites/arrange.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "platform/heap.h"

#define CLEARLY_BETTER 0.95

enum {
    GREEDY_STARTS = 3,
    SLIDE_REACH = 48,
    SLIDE_ROUNDS = 6,
};

typedef struct {
    Worker *worker;
    size_t count;
    const Edge *edges; /* each both ways, by their first ends */
    uint32_t *first_edge;
    uint32_t *place; /* of each vertex */
    double *balance; /* its weight to the left, less that to the right */
    double *tie;     /* its weight to the vertex that is sliding */
    Heap frontier;
} Arranger;

static int compare_edges(const void *first, const void *second) {
    const uint32_t *a = ((const Edge *)first)->ends, *b = ((const Edge *)second)->ends;
    int end = a[0] == b[0];
    return (a[end] > b[end]) - (a[end] < b[end]);
}

/* More gates on one pair add less and less to what can cross between them. */
static bool index_edges(Arranger *arranger, EdgeList *edges) {
    size_t count = 0;
    for (Edge *edge = edges->items; edge < edges->items + edges->count; edge++)
        if (edge->ends[0] > edge->ends[1]) *edge = (Edge){{edge->ends[1], edge->ends[0]}, edge->weight};
    qsort(edges->items, edges->count, sizeof(Edge), compare_edges);
    for (size_t i = 0; i < edges->count; i++) {
        if (count && !compare_edges(&edges->items[count - 1], &edges->items[i]))
            edges->items[count - 1].weight += edges->items[i].weight;
        else
            edges->items[count++] = edges->items[i];
    }
    edges->count = count;
    if (!LIST_RESERVE(arranger->worker, *edges, 2 * count)) return false;
    for (Edge *edge = edges->items; edge < edges->items + count; edge++) {
        edge->weight = log2(1 + edge->weight);
        edges->items[edges->count++] = (Edge){{edge->ends[1], edge->ends[0]}, edge->weight};
    }
    qsort(edges->items, edges->count, sizeof(Edge), compare_edges);
    arranger->edges = edges->items;
    for (uint32_t vertex = 0, at = 0; vertex <= arranger->count; arranger->first_edge[vertex++] = at)
        while (at < edges->count && edges->items[at].ends[0] < vertex)
            at++;
    return true;
}

#define FOR_EDGES(edge, arranger, vertex)                                                                    \
    for (const Edge *edge = (arranger)->edges + (arranger)->first_edge[vertex];                              \
         edge < (arranger)->edges + (arranger)->first_edge[(vertex) + 1]; edge++)

/* Also sets the places and balances. */
static double cost_of(Arranger *arranger, const uint32_t *order) {
    for (uint32_t at = 0; at < arranger->count; at++)
        arranger->place[order[at]] = at;
    double cost = 0;
    for (uint32_t vertex = 0; vertex < arranger->count; vertex++) {
        arranger->balance[vertex] = 0;
        FOR_EDGES(edge, arranger, vertex) {
            bool is_left = arranger->place[edge->ends[1]] < arranger->place[vertex];
            arranger->balance[vertex] += is_left ? edge->weight : -edge->weight;
        }
        cost += arranger->balance[vertex] * arranger->place[vertex];
    }
    return cost;
}

/* Vertices that have most of their weight behind them go first. */
static void take_vertex(Arranger *arranger, uint32_t vertex, uint32_t at, const double *degrees) {
    arranger->place[vertex] = at;
    FOR_EDGES(edge, arranger, vertex) {
        uint32_t other = edge->ends[1];
        if (arranger->place[other] != UINT32_MAX) continue;
        arranger->balance[other] += edge->weight;
        double ahead = fmax(0, 1 - arranger->balance[other] / degrees[other]);
        heap_push(&arranger->frontier, (HeapEntry){(uint64_t)(ahead * 0x1p20) << 32 | at, other});
    }
}

/* Each connected part starts at its last vertex in `earlier`, which tends to be at one of its ends. */
static void grow(Arranger *arranger, const uint32_t *earlier, uint32_t *order) {
    double *degrees = arranger->tie;
    for (uint32_t vertex = 0; vertex < arranger->count; vertex++) {
        arranger->place[vertex] = UINT32_MAX;
        arranger->balance[vertex] = degrees[vertex] = 0;
        FOR_EDGES(edge, arranger, vertex) {
            degrees[vertex] += edge->weight;
        }
    }
    arranger->frontier.count = 0;
    for (uint32_t at = 0, unused = (uint32_t)arranger->count; at < arranger->count;) {
        uint32_t vertex =
            arranger->frontier.count ? (uint32_t)heap_pop(&arranger->frontier).item : earlier[--unused];
        if (arranger->place[vertex] != UINT32_MAX) continue;
        take_vertex(arranger, vertex, at, degrees);
        order[at++] = vertex;
    }
}

/* Moves a vertex to the best place within reach. */
static bool slide(Arranger *arranger, uint32_t *order, uint32_t vertex) {
    double *balance = arranger->balance, *tie = arranger->tie, best_change = -1e-9;
    uint32_t from = arranger->place[vertex], best = from;
    for (int way = -1; way <= 1; way += 2) {
        double change = 0, own = way * balance[vertex];
        for (uint32_t at = from + (uint32_t)way, reach = SLIDE_REACH; at < arranger->count && reach--;
             at += (uint32_t)way) {
            own += 2 * tie[order[at]];
            change += own - way * balance[order[at]];
            if (change < best_change) best_change = change, best = at;
        }
    }
    int way = best > from ? 1 : -1;
    for (uint32_t at = from; at != best; at += (uint32_t)way) {
        uint32_t passed = order[at] = order[at + (uint32_t)way];
        arranger->place[passed] = at;
        balance[passed] -= 2 * way * tie[passed];
        balance[vertex] += 2 * way * tie[passed];
    }
    order[arranger->place[vertex] = best] = vertex;
    return best != from;
}

static double improve(Arranger *arranger, uint32_t *order) {
    cost_of(arranger, order);
    memset(arranger->tie, 0, arranger->count * sizeof(double));
    bool moved = true;
    for (size_t round = 0; moved && round < SLIDE_ROUNDS && keep_going(arranger->worker); round++) {
        moved = false;
        for (uint32_t vertex = 0; vertex < arranger->count; vertex++) {
            FOR_EDGES(edge, arranger, vertex) {
                arranger->tie[edge->ends[1]] = edge->weight;
            }
            moved |= slide(arranger, order, vertex);
            FOR_EDGES(edge, arranger, vertex) {
                arranger->tie[edge->ends[1]] = 0;
            }
        }
    }
    return cost_of(arranger, order);
}

/* The first trial is the given order, improved. */
static void search(Arranger *arranger, uint32_t *order, uint32_t *trial, uint32_t *earlier) {
    size_t bytes = arranger->count * sizeof *order;
    double least = CLEARLY_BETTER * cost_of(arranger, order);
    memcpy(trial, order, bytes);
    for (size_t start = 0; start <= GREEDY_STARTS; start++) {
        if (start) grow(arranger, memcpy(earlier, trial, bytes), trial);
        double cost = improve(arranger, trial);
        if (cost >= least) continue;
        least = cost;
        memcpy(order, trial, bytes);
    }
}

void arrange(Worker *worker, EdgeList *edges, uint32_t *order, size_t count) {
    if (!edges->count) return;
    uint32_t *indices = allocate(worker, 4 * count + 1, sizeof *indices);
    double *weights = allocate(worker, 2 * count, sizeof *weights);
    if (!failed(worker)) {
        Arranger arranger = {worker,  count,           NULL, indices + 3 * count, indices,
                             weights, weights + count, {0}};
        if (index_edges(&arranger, edges) &&
            (arranger.frontier.entries = allocate(worker, edges->count, sizeof(HeapEntry))))
            search(&arranger, order, indices + count, indices + 2 * count);
        memory_release(arranger.frontier.entries);
    }
    memory_release(indices);
    memory_release(weights);
}
