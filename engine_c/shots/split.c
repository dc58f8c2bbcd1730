/* A random measurement splits a path's shots binomially. One side goes on and the other waits. */
#include "shots/simulation.h"

/* Makes a collapsed path show its outcome, and moves it past the step. */
static void record_outcome(Worker *worker, Path *path, const Step *step, uint32_t qubit, bool outcome) {
    if (get_bit(path->deferred_qubits, qubit)) {
        set_bit(path->deferred_qubits, qubit, false);
        for (size_t i = 0; i < path->bits.count; i++)
            if (path->bits.items[i] == DEFERRED + qubit) path->bits.items[i] = outcome;
    }
    if (step->kind == STEP_MEASURE) path->bits.items[step->operand] = outcome;
    if (step->kind == STEP_RESET && outcome)
        state_apply(worker, &path->state, &(Step){.kind = STEP_FLIP, .target_count = 1, .wires = &qubit}, 1,
                    NULL);
    path->position++;
}

static void add_outcome(Path *path, bool outcome, uint64_t shots, Random random) {
    path->outcomes.items[path->outcomes.count++] = outcome;
    path->outcomes_used++;
    path->shots = shots;
    path->random = random;
}

/* Adds the outcome that the path will follow to its outcomes. Returns the path made for the other one, if
 * that has shots. A failure changes nothing, so that the same draw can be made again. */
static Path *draw_outcome(sq_simulation *simulation, const double *weights) {
    Worker *worker = leader(simulation);
    Path *path = &simulation->current;
    Random random = path->random;
    uint64_t ones = random_binomial(&random, path->shots, weights[1] / (weights[0] + weights[1]));
    uint64_t shots[2] = {path->shots - ones, ones};
    Random streams[2];
    streams[0] = random_fork(&random);
    streams[1] = random_fork(&random);

    /* Following the smaller side first keeps the number of waiting paths logarithmic in the shots. */
    bool outcome = shots[1] < shots[0];
    if (simulation->on_first_path && simulation->job.fair_first_path)
        outcome = random_uniform(&random) * (double)path->shots < (double)ones;
    if (!shots[outcome]) outcome = !outcome;

    Path *other = NULL;
    if (!LIST_RESERVE(worker, path->outcomes, path->outcomes.count + 1)) return NULL;
    if (shots[!outcome]) {
        if (!LIST_RESERVE(worker, simulation->waiting, simulation->waiting.count + 1)) return NULL;
        other = &simulation->waiting.items[simulation->waiting.count];
        if (!path_fork(worker, path, other) ||
            !LIST_RESERVE(worker, other->outcomes, other->outcomes.count + 1)) {
            path_release(worker, other);
            return NULL;
        }
        simulation->waiting.count++;
        add_outcome(other, !outcome, shots[!outcome], streams[!outcome]);
    }
    add_outcome(path, outcome, shots[outcome], streams[outcome]);
    return other;
}

bool measure_step(sq_simulation *simulation, const Step *step, uint32_t qubit) {
    Worker *worker = leader(simulation);
    Path *path = &simulation->current;
    double weights[2];
    if (!keep_going(worker) || !state_weigh(worker, &path->state, qubit, weights)) return false;
    bool outcome = weights[1] > weights[0];
    if (weights[!outcome] > 0) {
        Path *other = NULL;
        if (path->outcomes_used < path->outcomes.count)
            path->outcomes_used++;
        else
            other = draw_outcome(simulation, weights);
        if (failed(worker)) return false;
        outcome = path->outcomes.items[path->outcomes_used - 1];
        if (!state_collapse(worker, &path->state, qubit, outcome, weights, other ? &other->state : NULL))
            return false;
        if (other) record_outcome(worker, other, step, qubit, !outcome);
        if (simulation->on_first_path) trace_add(&simulation->trace, 1, state_branch_count(&path->state));
    }
    record_outcome(worker, path, step, qubit, outcome);
    return !failed(worker);
}
