/* A random measurement splits a path's shots binomially. One side goes on and the other waits. */
#include "paths/split.h"

#include "state/apply.h"
#include "state/hadamards.h"
#include "state/measure.h"

/* Makes a collapsed path show its outcome, and moves it past the step. */
static void record_outcome(Worker *worker, Path *path, const Step *step, uint32_t qubit, bool outcome) {
    if (get_bit(path->deferred_qubits, qubit)) {
        set_bit(path->deferred_qubits, qubit, false);
        for (size_t i = 0; i < path->bits.count; i++)
            if (path->bits.items[i] == DEFERRED + qubit) path->bits.items[i] = outcome;
    }
    if (step->kind == STEP_MEASURE) path->bits.items[step->operand] = outcome;
    if (step->kind == STEP_RESET && outcome)
        state_apply(worker, &path->state, &(Step){.kind = STEP_FLIP, .target_count = 1, .wires = &qubit}, 1);
    path->position++;
}

static void add_outcome(Path *path, bool outcome, uint64_t shots, Random random) {
    path->outcomes.items[path->outcomes.count++] =
        (LoggedOutcome){path->block, path->position & INT32_MAX, outcome};
    path->outcomes_used++;
    path->shots = shots;
    path->random = random;
}

/* Adds the outcome that the path will follow to its outcomes. Returns the path made for the other one, if
 * that has shots. A failure changes nothing, so that the same draw can be made again. */
static Path *draw_outcome(Walker *walker, const double *weights) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    Random random = path->random;
    uint64_t ones = random_split(&random, path->shots, weights[0], weights[1]);
    uint64_t shots[2] = {path->shots - ones, ones};
    Random streams[2];
    streams[0] = random_fork(&random);
    streams[1] = random_fork(&random);

    /* Following the smaller side first keeps the number of waiting paths logarithmic in the shots. */
    bool outcome = shots[1] < shots[0];
    if (walker->fair) outcome = random_uniform(&random) * (double)path->shots < (double)ones;
    if (!shots[outcome]) outcome = !outcome;

    Path *other = NULL;
    if (!LIST_RESERVE(worker, path->outcomes, path->outcomes.count + 1)) return NULL;
    if (shots[!outcome]) {
        if (!LIST_RESERVE(worker, walker->waiting, walker->waiting.count + 1)) return NULL;
        other = &walker->waiting.items[walker->waiting.count];
        if (!path_fork(worker, path, other) ||
            !LIST_RESERVE(worker, other->outcomes, other->outcomes.count + 1)) {
            path_release(worker, other);
            return NULL;
        }
        walker->waiting.count++;
        add_outcome(other, !outcome, shots[!outcome], streams[!outcome]);
        account_note_split(walker->account, (double)shots[outcome] / (double)walker->job->shots);
    }
    add_outcome(path, outcome, shots[outcome], streams[outcome]);
    return other;
}

/* A measurement that is not in the log was not drawn when the path first met it. */
static bool replay_outcome(Path *path, bool undrawn) {
    LoggedOutcome next = path->outcomes.items[path->outcomes_used];
    if (next.block != path->block || next.position != path->position) return undrawn;
    path->outcomes_used++;
    return next.value;
}

/* Where nothing keeps the value of an unentangled qubit, either outcome leaves the same state. */
static bool outcome_matters(Walker *walker, const Step *step, uint32_t qubit) {
    Path *path = &walker->current;
    bool forgotten = step->kind == STEP_RESET || (step->kind == STEP_MEASURE_EARLY && step->operand);
    return !forgotten || get_bit(path->deferred_qubits, qubit) ||
           !state_is_unentangled(walker->worker, &path->state, qubit, path->shots > 1);
}

/* Returns whether the path for the other outcome has been given its state. */
static bool follow_outcome(Walker *walker, const Step *step, uint32_t qubit, bool outcome,
                           const double *weights, Path *other) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    if (failed(worker) ||
        !state_collapse(worker, &path->state, qubit, outcome, weights, other ? &other->state : NULL))
        return false;
    if (other) record_outcome(worker, other, step, qubit, !outcome);
    record_outcome(worker, path, step, qubit, outcome);
    if (worker->trace) trace_add(worker->trace, 1, larger(1, path->state.size));
    return other && !failed(worker);
}

static void take_outcome(Walker *walker, const Step *step, uint32_t qubit, const double *weights) {
    Worker *worker = walker->worker;
    Path *path = &walker->current, *other = NULL;
    bool outcome = weights[1] > 3 * weights[0]; /* if it is not drawn; rounding cannot tip an even qubit */
    if (path->outcomes_used < path->outcomes.count) {
        outcome = replay_outcome(path, outcome);
        if (weights[outcome] == 0) fail(worker, SQ_FAULT);
    } else if (is_possible(weights[!outcome], weights[outcome]) && outcome_matters(walker, step, qubit)) {
        other = failed(worker) ? NULL : draw_outcome(walker, weights);
        if (!failed(worker)) outcome = path->outcomes.items[path->outcomes_used - 1].value;
    }
    bool has_state = follow_outcome(walker, step, qubit, outcome, weights, other);
    if (other && (!has_state || walker->waiting.count > tuning(worker)->waiting_states))
        path_suspend(worker, other);
}

bool measure_step(Walker *walker, const Step *step, uint32_t qubit) {
    Worker *worker = walker->worker;
    State *state = &walker->current.state;
    double weights[2];
    if (!apply_pending_hadamards(worker, state, qubit, qubit + 1) ||
        !state_weigh(worker, state, qubit, weights))
        return false;
    if (weights[0] > 0 && weights[1] > 0 &&
        !spend(worker, SQ_COST_COLLAPSE * (double)factor_size(factor_at(state, state->places[qubit].factor))))
        return false;
    /* A replay must cost what the path first did, so what it would skip is not counted. */
    bool may_split = walker->current.shots > 1 && weights[0] > 0 && weights[1] > 0;
    if (may_split) walker_book(walker);
    Meter meter = worker->meter;
    worker->meter.review = NULL;
    take_outcome(walker, step, qubit, weights);
    worker->meter = meter;
    if (may_split) walker_book(walker);
    return !failed(worker);
}
