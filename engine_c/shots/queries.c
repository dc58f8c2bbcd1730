/* The public calls that describe the current path's state. */
#include <string.h>

#include "shots/simulation.h"

/* NULL if there is none to ask. */
static State *state_to_ask(sq_simulation *simulation) {
    Path *path = &simulation->walker.current;
    if (!path->live) fail(leader(simulation), SQ_INVALID);
    return path->live && state_unframe(leader(simulation), &path->state) ? &path->state : NULL;
}

static sq_status answered(sq_simulation *simulation, double started) {
    profile_pass(&simulation->engine.profile, SQ_PASS_QUERY, started, 0,
                 simulation->walker.current.state.size);
    return simulation->engine.status;
}

sq_status sq_branch_counts(sq_simulation *simulation, uint64_t *counts, size_t *count) {
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    *count = 0;
    if (state) state_verify(leader(simulation), state, counts, count);
    return answered(simulation, started);
}

sq_status sq_marginals(sq_simulation *simulation, double *probabilities) {
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    if (state) state_marginals(leader(simulation), state, probabilities);
    return answered(simulation, started);
}

sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *parts) {
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    Amplitude amplitude;
    if (state && state_amplitude(leader(simulation), state, key, &amplitude))
        memcpy(parts, &amplitude, sizeof amplitude);
    return answered(simulation, started);
}

sq_status sq_top(sq_simulation *simulation, size_t *count, uint64_t *keys, double *amplitudes) {
    Worker *worker = leader(simulation);
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    /* The caller's doubles need not be aligned as amplitudes are. */
    Branches top = {keys, allocate(worker, *count, sizeof(Amplitude)), *count,
                    words_for(simulation->job.qubits)};
    if (!failed(worker) && *count && state_top(worker, state, &top))
        memcpy(amplitudes, top.amplitudes, top.count * sizeof(Amplitude));
    *count = top.count;
    memory_release(top.amplitudes);
    return answered(simulation, started);
}

sq_status sq_branches(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes) {
    if (!count || (uintptr_t)amplitudes % sizeof(Amplitude) || is_distributed(leader(simulation)))
        return SQ_INVALID;
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    Branches all = {keys, (Amplitude *)amplitudes, count, words_for(simulation->job.qubits)};
    if (state) state_branches(leader(simulation), state, &all);
    return answered(simulation, started);
}

sq_status sq_vector(sq_simulation *simulation, double *amplitudes) {
    if (simulation->job.qubits > MAX_DENSE_BITS || (uintptr_t)amplitudes % sizeof(Amplitude) ||
        is_distributed(leader(simulation)))
        return SQ_INVALID;
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    if (state) state_vector(leader(simulation), state, (Amplitude *)amplitudes);
    return answered(simulation, started);
}

static bool products_valid(const sq_products *products, uint32_t qubits) {
    for (size_t product = 0; product < products->count; product++)
        if (products->starts[product] > products->starts[product + 1]) return false;
    for (size_t i = 0; i < products->starts[products->count]; i++)
        if (products->qubits[i] >= qubits || products->letters[i] < 'X' || products->letters[i] > 'Z')
            return false;
    return true;
}

sq_status sq_expectations(sq_simulation *simulation, const sq_products *products, double *values) {
    if (!products_valid(products, simulation->job.qubits)) return SQ_INVALID;
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    if (state) state_expectations(leader(simulation), state, products, values);
    return answered(simulation, started);
}
