/* The public calls that describe the current path's state, and those for light cones. */
#include <string.h>

#include "job/simulation.h"
#include "paths/follower.h"
#include "state/factors.h"
#include "state/queries.h"

/* NULL if there is none to ask. */
static Path *current_path(sq_simulation *simulation) {
    Run *run = &simulation->run;
    Path *path = &run->walker.current;
    if (!path->live || !may_be_asked(&run->job, path)) fail(leader(run), SQ_INVALID);
    return failed(leader(run)) ? NULL : path;
}

/* A frame has a state for these queries only if they are the goal. */
static Path *path_to_ask(sq_simulation *simulation) {
    Run *run = &simulation->run;
    if (holds_frame(leader(run)) && run->job.goal == SQ_GOAL_COUNTS) fail(leader(run), SQ_INVALID);
    return current_path(simulation);
}

/* The path's state, with its branches listed. Chains that have more gates to take must stay chains, so then
 * it is `copy`, which is zeroed and needs state_release. */
static State *branches_to_ask(sq_simulation *simulation, State *copy) {
    Worker *worker = leader(&simulation->run);
    if (simulation->run.job.goal != SQ_GOAL_STATE) fail(worker, SQ_INVALID);
    Path *path = current_path(simulation);
    if (!path) return NULL;
    State *state = path->plan->continues && holds_chains(worker) ? copy : &path->state;
    return (state != copy || state_fork(worker, &path->state, copy)) && state_list(worker, state) ? state
                                                                                                  : NULL;
}

static sq_status answered(sq_simulation *simulation, double started) {
    profile_pass(&simulation->run.engine.profile, SQ_PASS_QUERY, started, 0,
                 simulation->run.walker.current.state.size);
    return simulation->run.engine.status;
}

sq_status sq_branch_counts(sq_simulation *simulation, uint64_t *counts, size_t *count) {
    Worker *worker = leader(&simulation->run);
    Path *path = current_path(simulation);
    State copy = {0},
          *listed = simulation->run.job.goal == SQ_GOAL_STATE ? branches_to_ask(simulation, &copy) : NULL;
    double started = seconds_now();
    *count = 0;
    if (listed)
        state_verify(worker, listed, counts, count);
    else if (!failed(worker))
        follower(worker)->branch_counts(worker, path, counts, count);
    state_release(worker, &copy);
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
    Path *path = current_path(simulation);
    double started = seconds_now();
    Amplitude amplitude;
    if (path && state_amplitude(leader(&simulation->run), &path->state, key, &amplitude))
        memcpy(parts, &amplitude, sizeof amplitude);
    return answered(simulation, started);
}

sq_status sq_top(sq_simulation *simulation, size_t *count, uint64_t *keys, double *amplitudes) {
    Worker *worker = leader(&simulation->run);
    State copy = {0}, *state = branches_to_ask(simulation, &copy);
    double started = seconds_now();
    /* The caller's doubles need not be aligned as amplitudes are. */
    Branches top = {keys, allocate(worker, *count, sizeof(Amplitude)), *count,
                    words_for(simulation->run.job.qubits)};
    if (!failed(worker) && *count && state_top(worker, state, &top))
        memcpy(amplitudes, top.amplitudes, top.count * sizeof(Amplitude));
    *count = top.count;
    memory_release(top.amplitudes);
    state_release(worker, &copy);
    return answered(simulation, started);
}

sq_status sq_branches(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes) {
    if (!count || (uintptr_t)amplitudes % sizeof(Amplitude) || is_distributed(leader(&simulation->run)))
        return SQ_INVALID;
    State copy = {0}, *state = branches_to_ask(simulation, &copy);
    double started = seconds_now();
    Branches all = {keys, (Amplitude *)amplitudes, count, words_for(simulation->run.job.qubits)};
    if (state) state_branches(leader(&simulation->run), state, &all);
    state_release(leader(&simulation->run), &copy);
    return answered(simulation, started);
}

sq_status sq_vector(sq_simulation *simulation, double *amplitudes) {
    if (simulation->run.job.qubits > MAX_DENSE_BITS || (uintptr_t)amplitudes % sizeof(Amplitude) ||
        is_distributed(leader(&simulation->run)))
        return SQ_INVALID;
    State copy = {0}, *state = branches_to_ask(simulation, &copy);
    double started = seconds_now();
    if (state) state_vector(leader(&simulation->run), state, (Amplitude *)amplitudes);
    state_release(leader(&simulation->run), &copy);
    return answered(simulation, started);
}

static bool qubits_valid(const Run *run, const uint32_t *qubits, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (qubits[i] >= run->job.qubits) return false;
    return true;
}

sq_status sq_distribution(sq_simulation *simulation, const uint32_t *qubits, size_t count, size_t most,
                          sq_tally *found) {
    Run *run = &simulation->run;
    Worker *worker = leader(run);
    if (!most || most >= SQ_EXACT_SHOTS || is_distributed(worker) ||
        (qubits && (run->job.goal == SQ_GOAL_COUNTS || !qubits_valid(run, qubits, count))))
        return SQ_INVALID;
    double started = seconds_now();
    Tally rows = {.most = most}, *distinct = &simulation->distribution;
    if (!qubits) count = outcome_bits(&run->job);
    tally_release(distinct);
    *distinct = (Tally){.words = words_for(count)};
    if (current_path(simulation) && follower(worker)->distribution(&run->walker, qubits, count, &rows))
        tally_merge(worker, distinct, &rows);
    tally_release(&rows);
    *found = public_tally(distinct);
    return answered(simulation, started);
}

sq_status sq_density_matrix(sq_simulation *simulation, const uint32_t *qubits, size_t count,
                            double *entries) {
    Worker *worker = leader(&simulation->run);
    if (!holds_density(worker) || 2 * count > MAX_DENSE_BITS ||
        !qubits_valid(&simulation->run, qubits, count) || (uintptr_t)entries % sizeof(Amplitude))
        return SQ_INVALID;
    Path *path = current_path(simulation);
    double started = seconds_now();
    if (path) density_reduce(worker, &path->density, qubits, count, (Amplitude *)entries);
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
