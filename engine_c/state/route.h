/* Brings each gate to a factor that has all its qubits. A small factor takes the gate at once; a large one
 * queues its gates, so that they can share passes. */
#pragma once

#include "state/product.h"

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
/* Runs every queue, and returns how many of the `count` steps are done. */
size_t finish_routing(Router *router, size_t count);

/* Routes a step, or what it amounts to under the frames of its qubits. */
bool route_through_frames(Router *router, const Step *step);
/* Applies the pending Hadamards of the qubits from `first` up to `end`. */
bool unframe_qubits(Worker *worker, State *state, uint32_t first, uint32_t end);
