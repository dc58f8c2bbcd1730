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
    for (size_t entry = 0; state && entry < state->factors.count; entry++)
        if (state->factors.items[entry])
            counts[(*count)++] = factor_branch_count(leader(simulation), state->factors.items[entry]);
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

sq_status sq_expectation(sq_simulation *simulation, const uint32_t *qubits, const char *paulis, size_t count,
                         double *value) {
    for (size_t i = 0; i < count; i++)
        if (qubits[i] >= simulation->job.qubits || paulis[i] < 'X' || paulis[i] > 'Z') return SQ_INVALID;
    State *state = state_to_ask(simulation);
    leader(simulation)->trace = NULL; /* its gates are not the circuit's */
    if (state) state_expectation(leader(simulation), state, qubits, paulis, count, value);
    return simulation->engine.status;
}
