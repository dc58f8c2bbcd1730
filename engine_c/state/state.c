#include "state/state.h"

static bool record_pass(Worker *worker, sq_pass pass, double started, size_t branches) {
    profile_pass(&worker->engine->profile, pass, started, 0, branches);
    return !failed(worker);
}

bool state_init(Worker *worker, State *state, uint32_t qubits) {
    *state = (State){.qubits = qubits, .phase = AMPLITUDE_ONE};
    profile_size(&worker->engine->profile, 1);
    return sparse_init(worker, &state->sparse, qubits);
}

void state_release(Worker *worker, State *state) {
    sparse_release(worker, &state->sparse);
}

bool state_load(Worker *worker, State *state, const Branches *branches, bool append) {
    if (!append) sparse_release(worker, &state->sparse);
    state->phase = AMPLITUDE_ONE;
    profile_size(&worker->engine->profile, state->sparse.count += branches->count);
    return pages_write(worker, &state->sparse.pages, branches, 0);
}

size_t state_branch_count(const State *state) {
    return state->sparse.count;
}

size_t state_apply(Worker *worker, State *state, const Step *steps, size_t count, Trace *trace) {
    size_t done = 0;
    while (done < count && keep_going(worker)) {
        size_t applied = sparse_apply(worker, &state->sparse, steps + done, count - done);
        if (failed(worker)) return steps[done].kind == STEP_MIX ? done + applied : done;
        if (!applied) break;
        done += applied;
        if (trace) trace_add(trace, applied, state->sparse.count);
    }
    return done;
}

bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights) {
    double started = seconds_now();
    sparse_weigh(worker, &state->sparse, qubit, weights);
    return record_pass(worker, SQ_PASS_MEASURE, started, state->sparse.count);
}

bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other) {
    double started = seconds_now();
    size_t branches = state->sparse.count;
    if (other) *other = *state;
    if (sparse_collapse(worker, &state->sparse, qubit, outcome, weights, other ? &other->sparse : NULL))
        profile_size(&worker->engine->profile, state->sparse.count);
    return record_pass(worker, SQ_PASS_MEASURE, started, branches);
}

bool state_sample(Worker *worker, State *state, uint64_t shots, Random *random, Sampled *sampled,
                  void *context) {
    double started = seconds_now();
    sparse_sample(worker, &state->sparse, shots, random, sampled, context);
    return record_pass(worker, SQ_PASS_SAMPLE, started, state->sparse.count);
}

bool state_marginals(Worker *worker, State *state, double *probabilities) {
    double started = seconds_now();
    if (sparse_marginals(worker, &state->sparse, state->qubits, probabilities))
        for (size_t qubit = 0; qubit < state->qubits; qubit++)
            probabilities[qubit] = fmin(1, probabilities[qubit]);
    return record_pass(worker, SQ_PASS_QUERY, started, state->sparse.count);
}

bool state_amplitude(Worker *worker, State *state, const uint64_t *key, Amplitude *amplitude) {
    double started = seconds_now();
    sparse_amplitude(worker, &state->sparse, key, amplitude);
    *amplitude = multiply(*amplitude, state->phase);
    return record_pass(worker, SQ_PASS_QUERY, started, state->sparse.count);
}

bool state_top(Worker *worker, State *state, const Branches *top) {
    double started = seconds_now();
    if (sparse_top(worker, &state->sparse, top))
        for (size_t i = 0; i < top->count; i++)
            top->amplitudes[i] = multiply(top->amplitudes[i], state->phase);
    return record_pass(worker, SQ_PASS_QUERY, started, state->sparse.count);
}
