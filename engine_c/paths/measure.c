#include "paths/measure.h"

#include "paths/split.h"
#include "state/apply.h"
#include "state/hadamards.h"
#include "state/measure.h"

/* Makes a collapsed path show its outcome, and moves it past the step. */
static void record_outcome(Worker *worker, Path *path, const Step *step, uint32_t qubit, bool outcome) {
    path_fill_deferred(path, qubit, outcome);
    if (step->kind == STEP_MEASURE) path->bits.items[step->operand] = outcome;
    if (step->kind == STEP_RESET && outcome)
        state_apply(worker, &path->state, &(Step){.kind = STEP_FLIP, .target_count = 1, .wires = &qubit}, 1);
    path->position++;
}

/* Where nothing keeps the value of an unentangled qubit, either outcome leaves the same state. */
static bool outcome_matters(Walker *walker, const Split *split) {
    Path *path = &walker->current;
    const Step *step = split->step;
    bool forgotten = step->kind == STEP_RESET || (step->kind == STEP_MEASURE_EARLY && step->operand);
    return !forgotten || get_bit(path->deferred_qubits, split->subject) ||
           !state_is_unentangled(walker->worker, &path->state, split->subject, path->shots > 1);
}

static bool collapse_density(Worker *worker, Path *path, const Split *split, bool outcome, Path *other) {
    const double *weights = split->weights;
    return (!other ||
            (path_share_state(worker, path, other) &&
             density_collapse(worker, &other->density, split->subject, !outcome, weights[!outcome]))) &&
           density_collapse(worker, &path->density, split->subject, outcome, weights[outcome]);
}

static bool follow_outcome(Walker *walker, const Split *split, bool outcome, Path *other) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    uint32_t qubit = split->subject;
    if (holds_density(worker) ? !collapse_density(worker, path, split, outcome, other)
                              : !state_collapse(worker, &path->state, qubit, outcome, split->weights,
                                                other ? &other->state : NULL))
        return false;
    if (other) record_outcome(worker, other, split->step, qubit, !outcome);
    record_outcome(worker, path, split->step, qubit, outcome);
    if (worker->trace) trace_add(worker->trace, 1, larger(1, path->state.size));
    return !failed(worker);
}

bool weigh_outcomes(Worker *worker, State *state, uint32_t qubit, double *weights) {
    if (!apply_pending_hadamards(worker, state, qubit, qubit + 1) ||
        !state_weigh(worker, state, qubit, weights))
        return false;
    return weights[0] == 0 || weights[1] == 0 ||
           spend(worker,
                 SQ_COST_COLLAPSE * (double)factor_size(factor_at(state, state->places[qubit].factor)));
}

bool measure_step(Walker *walker, const Step *step, uint32_t qubit) {
    Split split = {walker->current.position, .matters = outcome_matters, .follow = follow_outcome,
                   .step = step, .subject = qubit};
    Worker *worker = walker->worker;
    bool weighed = holds_density(worker)
                       ? density_weigh(worker, &walker->current.density, qubit, split.weights)
                       : weigh_outcomes(worker, &walker->current.state, qubit, split.weights);
    return weighed && split_path(walker, &split);
}
