/* Brings each gate to a factor that has all its qubits. A small factor takes the gate at once; a large one
 * queues its gates, so that they can share passes. */
#pragma once

#include "state/state.h"

typedef struct {
    Worker *worker;
    State *state;
    size_t index; /* of the step being routed */
    /* A factor with resets in its queue, or NO_FACTOR. One of them may find a 1, and all that was routed
     * after it must then be dropped; so until that queue has run, nothing else may change. */
    uint32_t guessing;
    size_t stopped_at; /* the reset that found a 1, or the step that failed; else SIZE_MAX */
} Router;

/* Each is false once the router has stopped. This one takes a gate or a reset on the qubits as they are
 * stored. */
bool route(Router *router, const Step *step);
/* Runs the queue that has resets, if there is one. */
bool settle_guess(Router *router);
/* Queues the steps from `index` on, for as long as each just follows the one before into its factor. Most
 * steps of a long circuit do, and need no routing. */
void enqueue_followers(Router *router, const Step *steps, size_t count);
/* Runs every queue, and returns how many of the `count` steps are done. */
size_t finish_routing(Router *router, size_t count);
