/* The shots that have had the same random outcomes so far, and all that they share. */
#pragma once

#include "density/density.h"
#include "frame/frame.h"
#include "plan/plan.h"
#include "state/factors.h"

/* Batches of gates start short after each interruption, so that little is gathered in vain, and then double.
 */
enum {
    FIRST_BATCH = 256,
    LARGEST_BATCH = 1 << 15,
};

/* The first operator of a channel that has struck the path's other shots. */
#define SPARED UINT32_MAX

/* What a measurement or noise gave, and where it stands in the program. Whether a measurement is random at
 * all can depend on the form of a factor, so a replay cannot go by counting the random ones. */
typedef struct {
    uint32_t block;
    uint32_t place; /* the step's position; in a frame, the symbol */
    uint32_t value; /* for noise, SPARED or the number of an operator */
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
    Frame frame;        /* empty, unless the state is the core of one */
    Density density;    /* empty, unless it stands in for the state */
    double hazard_left; /* that a shot may meet before noise strikes any of the path's shots */
    double damping;     /* the most that the logarithm of the state's weight may have fallen below 0 */
    IndexList bits;
    uint64_t *deferred_qubits; /* a set: those measured in name only, so far */
} Path;

/* Puts a path that is not live at the start of the program's first plan. */
bool path_start(Worker *worker, Path *path, Plan *plan, const sq_job *job);
/* Moves a live path to the start of another plan. */
bool path_enter(Worker *worker, Path *path, Plan *plan);
/* A live copy at the same place, with no shots, and nothing of the quantum state. Either way it needs
 * path_release. */
bool path_fork(Worker *worker, const Path *path, Path *copy);
/* Gives such a copy the path's quantum state. */
bool path_share_state(Worker *worker, const Path *path, Path *copy);
/* Logs an outcome, for which the log has room, and goes on with those shots and that stream. */
void path_log(Path *path, size_t place, uint32_t value, uint64_t shots, Random random);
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

static inline bool holds_density(const Worker *worker) {
    return worker->engine->options.holding == SQ_HOLD_DENSITY;
}

/* Whether the log has an outcome that the path has yet to take. */
static inline bool is_replaying(const Path *path) {
    return path->outcomes_used < path->outcomes.count;
}

static inline bool is_logged_next(const Path *path, size_t place) {
    const LoggedOutcome *next = &path->outcomes.items[path->outcomes_used];
    return next->block == path->block && next->place == place;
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
