/* The shots that have had the same random outcomes so far, and all that they share. */
#pragma once

#include "frame/frame.h"
#include "plan/plan.h"
#include "state/factors.h"

/* Batches of gates start short after each interruption, so that little is gathered in vain, and then double.
 */
enum {
    FIRST_BATCH = 256,
    LARGEST_BATCH = 1 << 15,
};

/* What a measurement gave, and where it stands in the program. Whether a measurement is random at all can
 * depend on the form of a factor, so a replay cannot go by counting the random ones. */
typedef struct {
    uint32_t block;
    uint32_t place : 31; /* the step's position; in a frame, the symbol */
    bool value : 1;
} LoggedOutcome;

typedef struct {
    /* These four are enough to build the rest again. */
    uint64_t shots;
    Random random;
    LIST(LoggedOutcome) outcomes;
    double cost_booked; /* the most that `cost` has been, so that a replay is not counted twice */

    bool live; /* whether the rest is valid */
    size_t outcomes_used;
    uint32_t block; /* how many it has entered */
    Plan *plan;
    size_t position;
    size_t batch_limit;
    double cost; /* from the program's start */
    State state;
    Frame frame; /* empty, unless the state is the core of one */
    IndexList bits;
    uint64_t *deferred_qubits; /* a set: those measured in name only, so far */
} Path;

/* Puts a path that is not live at the start of the program's first plan. */
bool path_start(Worker *worker, Path *path, Plan *plan, const sq_job *job);
/* Moves a live path to the start of another plan. */
bool path_enter(Worker *worker, Path *path, Plan *plan);
/* A live copy at the same place, with no shots, and an empty state and frame. Either way it needs
 * path_release. */
bool path_fork(Worker *worker, const Path *path, Path *copy);
/* Frees all that can be built again. */
void path_suspend(Worker *worker, Path *path);
void path_release(Worker *worker, Path *path);

/* Carries out a STEP_DEFER. */
void path_defer(Path *path, const Step *step);
/* Gives its outcome to any bit whose measurement of that qubit was deferred. */
void path_fill_deferred(Path *path, uint32_t qubit, uint32_t outcome);
/* Has deferred measurements follow their qubits through a STEP_CYCLE. */
void path_cycle_deferred(Worker *worker, Path *path, const Step *cycle);

static inline bool holds_frame(const Worker *worker) {
    return worker->engine->options.holding == SQ_HOLD_FRAME;
}

/* Of the step that is being worked on. The batch that a frame's core takes is not made of the plan's steps.
 */
static inline size_t path_position(const Worker *worker, const Path *path) {
    return path->position + (holds_frame(worker) ? 0 : worker->meter.step);
}

static inline uint32_t path_bit(const Path *path, uint32_t clbit) {
    return clbit < path->bits.count ? path->bits.items[clbit] : 0;
}

/* The bits whose parity a STEP_STORE takes. */
static inline size_t stored_bit_count(const Step *store) {
    return store->literal_count - 1;
}

static inline uint32_t stored_bit(const Path *path, const Step *store, size_t i) {
    return path->bits.items[literal_index(store->wires[i]) - path->state.qubits];
}
