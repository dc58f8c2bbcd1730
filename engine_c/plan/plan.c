#include "plan/plan.h"

#include "plan/fuse.h"
#include "plan/lower.h"
#include "plan/order.h"

typedef struct {
    Worker *worker;
    Source source;
    Plan *plan;
} Planner;

static void plan_range(Planner *planner, size_t start, size_t end, bool fresh);

static Emitter plan_emitter(Planner *planner, size_t record) {
    return (Emitter){planner->worker, &planner->plan->arena, &planner->plan->steps, (uint32_t)record, NULL};
}

static void point_here(Planner *planner, size_t jump) {
    StepList *steps = &planner->plan->steps;
    if (!failed(planner->worker)) steps->items[jump].operand = (uint32_t)steps->count;
}

static void plan_test(Planner *planner, size_t at) {
    const sq_record *record = &planner->source.block->records[at];
    Emitter emitter = plan_emitter(planner, at);
    size_t middle = at + 1 + record->target, test = emitter.steps->count;
    emit_step(&emitter, (Step){.kind = STEP_TEST}, NULL, record_controls(planner->source.block, record));
    plan_range(planner, at + 1, middle, false);
    size_t jump = emitter.steps->count;
    if (record->operand) emit_step(&emitter, (Step){.kind = STEP_JUMP}, NULL, NO_CONTROLS);
    point_here(planner, test);
    if (record->operand) {
        plan_range(planner, middle, middle + record->operand, false);
        point_here(planner, jump);
    }
}

static bool has_mix(const StepList *steps) {
    for (size_t at = 0; at < steps->count; at++)
        if (steps->items[at].kind == STEP_MIX) return true;
    return false;
}

static void append_window(Planner *planner, const StepList *window) {
    StepList *steps = &planner->plan->steps;
    if (!LIST_RESERVE(planner->worker, *steps, steps->count + window->count)) return;
    for (size_t i = 0; i < window->count && !failed(planner->worker); i++) {
        if (window->items[i].kind == STEP_TEST)
            plan_test(planner, window->items[i].record);
        else
            LIST_PUSH(planner->worker, *steps, window->items[i]);
    }
}

/* Works on a window of records at a time, which bounds the memory that fusing and ordering need. */
static void plan_range(Planner *planner, size_t start, size_t end, bool fresh) {
    Worker *worker = planner->worker;
    for (size_t at = start; at < end && keep_going(worker); fresh = false) {
        size_t window_end = at + smaller(end - at, tuning(worker)->plan_window);
        StepList window = {0};
        Amplitude phase = AMPLITUDE_ONE;
        Emitter emitter = {worker, &planner->plan->arena, &window, 0, &phase};
        LIST_RESERVE(worker, window, window_end - at + 1);
        while (at < window_end && !failed(worker))
            at = lower_record(&planner->source, at, &emitter);
        if (window.count > 1 && has_mix(&window) && !failed(worker)) {
            fuse_steps(&emitter, planner->source.wires);
            if (!failed(worker)) order_steps(worker, &window, planner->source.wires, fresh);
        }
        emit_global_phase(&emitter);
        append_window(planner, &window);
        LIST_RELEASE(window);
    }
}

static void plan_settling(Planner *planner, StepKind kind, const uint64_t *set, size_t size) {
    Emitter emitter = plan_emitter(planner, 0);
    for (size_t word = 0; word < words_for(size); word++) {
        for (uint64_t rest = set[word]; rest; rest &= rest - 1) {
            Step step = {.kind = (uint8_t)kind, .operand = (uint32_t)(64 * word + lowest_bit(rest))};
            emit_step(&emitter, step, NULL, NO_CONTROLS);
        }
    }
}

Plan *plan_create(Worker *worker, const sq_block *block, uint32_t qubits, bool first) {
    Plan *plan = allocate(worker, 1, sizeof *plan);
    if (!plan) return NULL;
    *plan = (Plan){.clbits = block->clbits, .holders = 1};
    Planner planner = {worker, {.block = block, .qubits = qubits}, plan};
    Source *source = &planner.source;
    if (block_examine(worker, block, qubits, &source->usage) &&
        (source->wires = allocate_zeroed(worker, (size_t)qubits + block->clbits, sizeof(Wire)))) {
        if (!first) {
            plan_settling(&planner, STEP_SETTLE_QUBIT, source->usage.used_qubits, qubits);
            plan_settling(&planner, STEP_SETTLE_BIT, source->usage.read_bits, block->clbits);
        }
        plan_range(&planner, 0, block->record_count, first);
    }
    usage_release(&source->usage);
    memory_release(source->wires);
    if (!failed(worker)) return plan;
    plan_release(plan);
    return NULL;
}

void plan_release(Plan *plan) {
    if (!plan || --plan->holders) return;
    LIST_RELEASE(plan->steps);
    arena_release(&plan->arena);
    memory_release(plan);
}
