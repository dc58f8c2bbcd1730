#include "paths/path.h"

bool path_start(Worker *worker, Path *path, Plan *plan, uint32_t qubits) {
    path->live = true;
    path->outcomes_used = 0;
    path->deferred_qubits = allocate_zeroed(worker, words_for(qubits), sizeof(uint64_t));
    return path_enter(worker, path, plan) && state_init(worker, &path->state, qubits) && !failed(worker);
}

bool path_enter(Worker *worker, Path *path, Plan *plan) {
    plan_hold(plan);
    plan_release(path->plan);
    path->plan = plan;
    path->block++;
    path->position = 0;
    path->batch_limit = LARGEST_BATCH;
    if (!LIST_RESERVE(worker, path->bits, plan->clbits)) return false;
    while (path->bits.count < plan->clbits)
        path->bits.items[path->bits.count++] = 0;
    return true;
}

bool path_fork(Worker *worker, const Path *path, Path *copy) {
    size_t outcomes = path->outcomes.count, bits = path->bits.count;
    *copy = (Path){
        .outcomes = {allocate_copy(worker, path->outcomes.items, outcomes, sizeof(LoggedOutcome)), outcomes,
                     outcomes},
        .cost_booked = path->cost,
        .live = true,
        .outcomes_used = path->outcomes_used,
        .block = path->block,
        .plan = plan_hold(path->plan),
        .position = path->position,
        .batch_limit = path->batch_limit,
        .cost = path->cost,
        .bits = {allocate_copy(worker, path->bits.items, bits, sizeof(uint32_t)), bits, bits},
        .deferred_qubits =
            allocate_copy(worker, path->deferred_qubits, words_for(path->state.qubits), sizeof(uint64_t)),
    };
    return !failed(worker);
}

void path_suspend(Worker *worker, Path *path) {
    state_release(worker, &path->state);
    plan_release(path->plan);
    LIST_RELEASE(path->bits);
    memory_release(path->deferred_qubits);
    *path = (Path){.shots = path->shots,
                   .random = path->random,
                   .outcomes = path->outcomes,
                   .cost_booked = path->cost_booked};
}

void path_release(Worker *worker, Path *path) {
    path_suspend(worker, path);
    LIST_RELEASE(path->outcomes);
    path->shots = 0;
}
