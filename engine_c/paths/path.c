#include "paths/path.h"

bool path_start(Worker *worker, Path *path, Plan *plan, const sq_job *job) {
    path->live = true;
    path->outcomes_used = 0;
    path->deferred_qubits = allocate_zeroed(worker, words_for(job->qubits), sizeof(uint64_t));
    if (!path_enter(worker, path, plan) || !state_init(worker, &path->state, job->qubits)) return false;
    if (holds_frame(worker))
        frame_init(worker, &path->frame, job->qubits, random_fork(&(Random){~job->seed}), job->shots == 1);
    return !failed(worker);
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
    *copy = (Path){
        .cost_booked = path->cost,
        .live = true,
        .outcomes_used = path->outcomes_used,
        .block = path->block,
        .plan = plan_hold(path->plan),
        .position = path->position,
        .batch_limit = path->batch_limit,
        .cost = path->cost,
        .deferred_qubits =
            allocate_copy(worker, path->deferred_qubits, words_for(path->state.qubits), sizeof(uint64_t)),
    };
    LIST_COPY(worker, copy->outcomes, path->outcomes);
    LIST_COPY(worker, copy->bits, path->bits);
    return !failed(worker);
}

void path_suspend(Worker *worker, Path *path) {
    state_release(worker, &path->state);
    frame_release(&path->frame);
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

void path_defer(Path *path, const Step *step) {
    path->bits.items[step->operand] = DEFERRED + step->wires[0];
    set_bit(path->deferred_qubits, step->wires[0], true);
}

void path_fill_deferred(Path *path, uint32_t qubit, uint32_t outcome) {
    if (!get_bit(path->deferred_qubits, qubit)) return;
    set_bit(path->deferred_qubits, qubit, false);
    for (size_t i = 0; i < path->bits.count; i++)
        if (path->bits.items[i] == DEFERRED + qubit) path->bits.items[i] = outcome;
}

void path_cycle_deferred(Worker *worker, Path *path, const Step *cycle) {
    size_t length = step_width(cycle);
    bool moving = get_bit(path->deferred_qubits, step_qubit(cycle, length - 1)), any_deferred = false;
    for (size_t i = 0; i < length; i++) {
        bool displaced = get_bit(path->deferred_qubits, step_qubit(cycle, i));
        set_bit(path->deferred_qubits, step_qubit(cycle, i), moving);
        any_deferred |= moving = displaced;
    }
    uint32_t *heirs = any_deferred ? allocate_zeroed(worker, path->state.qubits, sizeof *heirs) : NULL;
    for (size_t i = 0; heirs && i < length; i++)
        heirs[step_qubit(cycle, i)] = DEFERRED + step_qubit(cycle, (i + 1) % length);
    for (uint32_t *bit = path->bits.items; heirs && bit < path->bits.items + path->bits.count; bit++)
        if (is_deferred(*bit) && heirs[*bit - DEFERRED]) *bit = heirs[*bit - DEFERRED];
    memory_release(heirs);
}
