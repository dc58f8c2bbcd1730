/* Follows a path through its plan. */
#include "paths/walk.h"

#include "paths/measure.h"
#include "paths/noise.h"
#include "paths/strike.h"
#include "state/apply.h"
#include "state/hadamards.h"

/* Once the dampings in a batch may have taken this much of the logarithm of its weight, a state is
 * normalised. */
#define MOST_DAMPING 4

typedef struct {
    size_t end; /* the position after the batch */
    Amplitude phase;
    double hazard_left, damping;
    bool is_struck; /* by the noise at its end */
} Gathered;

static bool test_holds(const Path *path, const Step *test) {
    for (size_t i = 0; i < test->literal_count; i++)
        if (path->bits.items[literal_index(test->wires[i])] != literal_value(test->wires[i])) return false;
    return true;
}

/* Collects up to `limit` gates and resets, through any tests and any noise that does not strike. A density
 * matrix takes channels too. It changes nothing in the path. */
static Gathered gather(const Worker *worker, const Path *path, StepList *batch, size_t limit) {
    const StepList *steps = &path->plan->steps;
    bool takes_channels = holds_density(worker);
    Gathered gathered = {path->position, AMPLITUDE_ONE, path->hazard_left, path->damping, false};
    for (batch->count = 0; gathered.end < steps->count;) {
        const Step *step = &steps->items[gathered.end];
        size_t next = gathered.end + 1;
        if (step->kind <= STEP_RESET || (step->kind == STEP_CHANNEL && takes_channels)) {
            if (batch->count == limit) break;
            batch->items[batch->count++] = *step;
            if (step->kind == STEP_CHANNEL) next = step->operand;
        } else if (step->kind == STEP_CHANNEL || step->kind == STEP_MISREAD) {
            double hazard = noise_hazard(path, step);
            if (gathered.damping > MOST_DAMPING) break;
            if ((gathered.is_struck = strikes(path, gathered.end, hazard, &gathered.hazard_left))) break;
            if (step->kind == STEP_CHANNEL && !step->channel->is_mixture)
                gathered.damping += fmin(hazard, 1e3);
        } else if (step->kind == STEP_GLOBAL_PHASE) {
            gathered.phase = multiply(gathered.phase, step->matrix[0]);
        } else if (step->kind == STEP_JUMP || step->kind == STEP_TEST) {
            if (step->kind == STEP_JUMP || !test_holds(path, step)) next = step->operand;
        } else {
            break;
        }
        gathered.end = next;
    }
    return gathered;
}

static size_t apply_steps(Worker *worker, Path *path, const StepList *batch) {
    if (!holds_density(worker)) return state_apply(worker, &path->state, batch->items, batch->count);
    density_apply(worker, &path->density, batch->items, batch->count);
    return batch->count;
}

/* Takes the path through a batch, and through the reset or the noise that ends it. */
static void apply_batch(Walker *walker) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    StepList *batch = &walker->batch;
    size_t limit = path->batch_limit;
    batch->count = 0;
    if (!LIST_RESERVE(worker, *batch, smaller(limit, path->plan->steps.count))) return;
    Gathered gathered = gather(worker, path, batch, limit);
    size_t count = batch->count, done = apply_steps(worker, path, batch);
    worker->meter.step = 0;
    if (done < count) {
        walker->record = batch->items[done].record;
        gathered = gather(worker, path, batch, done);
    }
    path->position = gathered.end;
    path->hazard_left = gathered.hazard_left;
    path->damping = gathered.damping;
    path->state.phase = unit(multiply(path->state.phase, gathered.phase));
    path->batch_limit = done == count ? smaller(2 * limit, LARGEST_BATCH) : FIRST_BATCH;
    if (!failed(worker)) spend(worker, SQ_COST_STEP * (double)done);
    if (count >= FIRST_BATCH) keep_going(worker);
    if (failed(worker)) return;
    const Step *next = &path->plan->steps.items[path->position];
    if (done < count)
        measure_step(walker, next, next->wires[0]);
    else if (gathered.is_struck)
        noise_step(walker, next);
    else if (path->damping > MOST_DAMPING)
        restore_weight(worker, path);
}

static void classical_step(Walker *walker, const Step *step) {
    Path *path = &walker->current;
    uint32_t *bits = path->bits.items;
    charge(walker->worker, SQ_COST_STEP);
    if (step->kind == STEP_MEASURE || step->kind == STEP_MEASURE_EARLY) {
        measure_step(walker, step, step->wires[0]);
    } else if (step->kind == STEP_SETTLE_QUBIT && get_bit(path->deferred_qubits, step->operand)) {
        measure_step(walker, step, step->operand);
    } else if (step->kind == STEP_SETTLE_BIT && is_deferred(bits[step->operand])) {
        measure_step(walker, step, bits[step->operand] - DEFERRED);
    } else {
        if (step->kind == STEP_DEFER) {
            path_defer(path, step);
        } else if (step->kind == STEP_STORE_0 || step->kind == STEP_STORE_1) {
            bits[step->operand] = step->kind == STEP_STORE_1;
            for (size_t i = 0; i < stored_bit_count(step); i++)
                bits[step->operand] ^= stored_bit(path, step, i);
        } else if (step->kind == STEP_CYCLE) {
            path_cycle_deferred(walker->worker, path, step);
            state_cycle(walker->worker, &path->state, step);
        }
        path->position++;
    }
}

bool walk_path(Walker *walker) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    const StepList *steps = &path->plan->steps;
    walker->tag = path->plan->tag;
    /* Work on small factors comes in pieces too short to time, so it is the time that the passes leave over.
     */
    double started = profile_clock(worker->profile);
    for (size_t turn = 1; path->position < steps->count && !failed(worker); turn++) {
        if (turn % POLL_TURNS == 0 && !keep_going(worker)) break;
        const Step *step = &steps->items[path->position];
        walker->record = step->record;
        if (step->kind > STEP_JUMP)
            classical_step(walker, step);
        else
            apply_batch(walker);
        if (has_enough_waiting(walker) && path->position < steps->count) return !failed(worker);
    }
    if (!path->plan->continues)
        charge(worker, SQ_COST_PATH + (double)(path->state.qubits + path->bits.count));
    if (may_be_asked(walker->job, path) && !failed(worker) && restore_weight(worker, path))
        apply_pending_hadamards(worker, &path->state, 0, path->state.qubits);
    if (holds_product(worker)) profile_outer_pass(worker->profile, SQ_PASS_SMALL, started, 0);
    return !failed(worker);
}
