/* The public calls that describe the current path's state. */
#include <string.h>

#include "shots/simulation.h"

uint64_t sq_branch_count(const sq_simulation *simulation) {
    return state_branch_count(&simulation->current.state);
}

sq_status sq_marginals(sq_simulation *simulation, double *probabilities) {
    if (!simulation->current.live) return SQ_INVALID;
    state_marginals(leader(simulation), &simulation->current.state, probabilities);
    return simulation->engine.status;
}

sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *parts) {
    if (!simulation->current.live) return SQ_INVALID;
    Amplitude amplitude;
    if (state_amplitude(leader(simulation), &simulation->current.state, key, &amplitude))
        memcpy(parts, &amplitude, sizeof amplitude);
    return simulation->engine.status;
}

sq_status sq_top(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes) {
    if (!simulation->current.live || count > sq_branch_count(simulation)) return SQ_INVALID;
    Worker *worker = leader(simulation);
    /* The caller's doubles need not be aligned as amplitudes are. */
    Branches top = {keys, allocate(worker, count, sizeof(Amplitude)), count,
                    words_for(simulation->job.qubits)};
    if (top.amplitudes && state_top(worker, &simulation->current.state, &top) && count)
        memcpy(amplitudes, top.amplitudes, count * sizeof(Amplitude));
    memory_release(top.amplitudes);
    return simulation->engine.status;
}

sq_status sq_expectation(sq_simulation *simulation, const uint32_t *qubits, const char *paulis, size_t count,
                         double *value) {
    if (!simulation->current.live) return SQ_INVALID;
    for (size_t i = 0; i < count; i++)
        if (qubits[i] >= simulation->job.qubits || paulis[i] < 'X' || paulis[i] > 'Z') return SQ_INVALID;
    state_expectation(leader(simulation), &simulation->current.state, qubits, paulis, count, value);
    return simulation->engine.status;
}
