/* The public calls that describe the current path's state, and those for light cones. */
#include <string.h>

#include "job/simulation.h"
#include "paths/follower.h"
#include "state/factors.h"
#include "state/queries.h"

/* NULL if there is none to ask. */
static State *state_to_ask(sq_simulation *simulation) {
    Path *path = &simulation->run.walker.current;
    if (!path->live || path->plan->continues) fail(leader(&simulation->run), SQ_INVALID);
    if (!failed(leader(&simulation->run)) && simulation->run.job.goal == SQ_GOAL_STATE)
        state_list(leader(&simulation->run), &path->state);
    return failed(leader(&simulation->run)) ? NULL : &path->state;
}

/* The same, for the queries that a frame answers too. It has a state for them only if they are the goal. */
static Path *path_to_ask(sq_simulation *simulation) {
    Run *run = &simulation->run;
    if (holds_frame(leader(run)) && run->job.goal == SQ_GOAL_COUNTS) fail(leader(run), SQ_INVALID);
    return state_to_ask(simulation) ? &run->walker.current : NULL;
}

static State *branches_to_ask(sq_simulation *simulation) {
    if (simulation->run.job.goal != SQ_GOAL_STATE) fail(leader(&simulation->run), SQ_INVALID);
    return state_to_ask(simulation);
}

static sq_status answered(sq_simulation *simulation, double started) {
    profile_pass(&simulation->run.engine.profile, SQ_PASS_QUERY, started, 0,
                 simulation->run.walker.current.state.size);
    return simulation->run.engine.status;
}

sq_status sq_branch_counts(sq_simulation *simulation, uint64_t *counts, size_t *count) {
    Worker *worker = leader(&simulation->run);
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    *count = 0;
    if (state) follower(worker)->branch_counts(worker, &simulation->run.walker.current, counts, count);
    return answered(simulation, started);
}

sq_status sq_marginals(sq_simulation *simulation, double *probabilities) {
    Worker *worker = leader(&simulation->run);
    Path *path = path_to_ask(simulation);
    double started = seconds_now();
    if (path) follower(worker)->marginals(worker, path, probabilities);
    return answered(simulation, started);
}

sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *parts) {
    if (holds_frame(leader(&simulation->run)) || holds_density(leader(&simulation->run))) return SQ_INVALID;
    State *state = state_to_ask(simulation);
    double started = seconds_now();
    Amplitude amplitude;
    if (state && state_amplitude(leader(&simulation->run), state, key, &amplitude))
        memcpy(parts, &amplitude, sizeof amplitude);
    return answered(simulation, started);
}

sq_status sq_top(sq_simulation *simulation, size_t *count, uint64_t *keys, double *amplitudes) {
    Worker *worker = leader(&simulation->run);
    State *state = branches_to_ask(simulation);
    double started = seconds_now();
    /* The caller's doubles need not be aligned as amplitudes are. */
    Branches top = {keys, allocate(worker, *count, sizeof(Amplitude)), *count,
                    words_for(simulation->run.job.qubits)};
    if (!failed(worker) && *count && state_top(worker, state, &top))
        memcpy(amplitudes, top.amplitudes, top.count * sizeof(Amplitude));
    *count = top.count;
    memory_release(top.amplitudes);
    return answered(simulation, started);
}

sq_status sq_branches(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes) {
    if (!count || (uintptr_t)amplitudes % sizeof(Amplitude) || is_distributed(leader(&simulation->run)))
        return SQ_INVALID;
    State *state = branches_to_ask(simulation);
    double started = seconds_now();
    Branches all = {keys, (Amplitude *)amplitudes, count, words_for(simulation->run.job.qubits)};
    if (state) state_branches(leader(&simulation->run), state, &all);
    return answered(simulation, started);
}

sq_status sq_vector(sq_simulation *simulation, double *amplitudes) {
    if (simulation->run.job.qubits > MAX_DENSE_BITS || (uintptr_t)amplitudes % sizeof(Amplitude) ||
        is_distributed(leader(&simulation->run)))
        return SQ_INVALID;
    State *state = branches_to_ask(simulation);
    double started = seconds_now();
    if (state) state_vector(leader(&simulation->run), state, (Amplitude *)amplitudes);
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
    if (!products_valid(products, simulation->run.job.qubits)) return SQ_INVALID;
    Worker *worker = leader(&simulation->run);
    Path *path = path_to_ask(simulation);
    double started = seconds_now();
    if (path) follower(worker)->expectations(worker, path, products, values);
    return answered(simulation, started);
}

sq_status sq_find_cones(sq_simulation *simulation, const sq_block *block, const sq_products *products,
                        size_t *count, double *cost) {
    Run *run = &simulation->run;
    Cones *cones = &simulation->cones;
    if (cones->plan || run->first_plan || run->job.goal != SQ_GOAL_PRODUCTS || block->continues ||
        !products_valid(products, run->job.qubits))
        return SQ_INVALID;
    double started = seconds_now();
    cones_find(leader(run), cones, &run->job, block, products);
    *count = cones->groups.count;
    *cost = 0;
    for (size_t i = 0; i < *count; i++)
        *cost += group_cost(&cones->groups.items[i]);
    profile_pass(&run->engine.profile, SQ_PASS_PLAN, started, block->record_count, 0);
    return run->engine.status;
}

sq_status sq_get_cone(sq_simulation *simulation, size_t number, sq_cone *cone) {
    const Cones *cones = &simulation->cones;
    if (number >= cones->groups.count) return SQ_INVALID;
    write_cone(leader(&simulation->run), &simulation->cone_writer, cones, &cones->groups.items[number], cone);
    return simulation->run.engine.status;
}
