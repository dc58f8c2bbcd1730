#include "paths/path.h"

/* The gap to the next strike is exponential. It follows from the stream without using it up, so that a replay
 * finds the same gap, and the strike's own draws are independent of it. */
static void draw_gap(Path *path) {
    Random own = random_fork(&(Random){~path->random.counter});
    path->hazard_left = -log(random_uniform(&own)) / (double)path->shots;
}

bool path_start(Worker *worker, Path *path, Plan *plan, const sq_job *job) {
    path->live = true;
    path->outcomes_used = 0;
    draw_gap(path);
    path->deferred_qubits = allocate_zeroed(worker, words_for(job->qubits), sizeof(uint64_t));
    if (!path_enter(worker, path, plan) || !state_init(worker, &path->state, job->qubits)) return false;
    if (holds_density(worker)) density_init(worker, &path->density, job->qubits);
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
        .damping = path->damping,
        .deferred_qubits =
            allocate_copy(worker, path->deferred_qubits, words_for(path->state.qubits), sizeof(uint64_t)),
    };
    LIST_COPY(worker, copy->outcomes, path->outcomes);
    LIST_COPY(worker, copy->bits, path->bits);
    return !failed(worker);
}

bool path_share_state(Worker *worker, const Path *path, Path *copy) {
    return state_fork(worker, &path->state, &copy->state) &&
           (!holds_frame(worker) || frame_copy(worker, &path->frame, NULL, &copy->frame)) &&
           (!holds_density(worker) || density_copy(worker, &path->density, &copy->density));
}

void path_log(Path *path, size_t place, uint32_t value, uint64_t shots, Random random) {
    /* A replay takes noise that is not in the log to have spared it, so only the last such entry matters. */
    if (path->outcomes.count && path->outcomes.items[path->outcomes.count - 1].value == SPARED)
        path->outcomes.count--;
    path->outcomes_used = path->outcomes.count;
    path->outcomes.items[path->outcomes.count++] = (LoggedOutcome){path->block, (uint32_t)place, value};
    path->shots = shots;
    path->random = random;
    draw_gap(path);
}

void path_suspend(Worker *worker, Path *path) {
    state_release(worker, &path->state);
    frame_release(&path->frame);
    density_release(&path->density);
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
