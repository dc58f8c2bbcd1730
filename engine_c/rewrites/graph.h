/* Which steps must wait for which. On each wire the steps form layers, and those of one layer commute there.
 */
#pragma once

#include "rewrites/draft.h"

typedef struct {
    uint32_t step;
    uint32_t layer;
    uint32_t next; /* in the same layer */
} Access;

typedef struct {
    uint32_t unfinished;
    uint32_t first;          /* an access */
    uint32_t previous;       /* a layer, or NO_STEP */
    uint32_t first_follower; /* an access of the next layer */
    uint8_t basis;
} Layer;

typedef struct {
    Access *accesses;
    Layer *layers;
    uint32_t *first_access; /* for each step, and one past the end */
    uint32_t *waiting;      /* for each step, the layers that must finish before it */
} Graph;

/* Either way the graph needs graph_release. */
bool graph_build(Draft *draft, Graph *graph);
void graph_release(Graph *graph);

/* Calls `ready` for each step that was waiting for this one alone. */
void graph_finish(Graph *graph, uint32_t step, void (*ready)(void *context, uint32_t step), void *context);
