/* A random measurement splits a path's shots binomially. One side goes on and the other waits. */
#include "shots/walker.h"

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
    }
    add_outcome(path, outcome, shots[outcome], streams[outcome]);
    return other;
}

/* A measurement that is not in the log was certain when the path first met it. */
static bool replay_outcome(Path *path, bool likelier) {
    LoggedOutcome next = path->outcomes.items[path->outcomes_used];
    if (next.block != path->block || next.position != path->position) return likelier;
    path->outcomes_used++;
    return next.value;
}

bool measure_step(Walker *walker, const Step *step, uint32_t qubit) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    double weights[2];
    if (!state_weigh(worker, &path->state, qubit, weights)) return false;
    bool outcome = weights[1] > weights[0];
    Path *other = NULL;
    if (path->outcomes_used < path->outcomes.count) {
        outcome = replay_outcome(path, outcome);
        if (weights[outcome] == 0) return fail(worker, SQ_FAULT);
    } else if (is_possible(weights[!outcome], weights[outcome])) {
        other = draw_outcome(walker, weights);
        if (failed(worker)) return false;
        outcome = path->outcomes.items[path->outcomes_used - 1].value;
    }
    if (other && walker->waiting.count > tuning(worker)->waiting_states) {
        path_suspend(worker, other);
        other = NULL;
    }
    if (!state_collapse(worker, &path->state, qubit, outcome, weights, other ? &other->state : NULL))
        return false;
    if (other) record_outcome(worker, other, step, qubit, !outcome);
    record_outcome(worker, path, step, qubit, outcome);
    if (worker->trace) trace_add(worker->trace, 1, larger(1, path->state.size));
    return !failed(worker);
}
