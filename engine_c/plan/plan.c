#include "plan/plan.h"

#include "plan/cone.h"
#include "plan/fuse.h"
#include "plan/lower.h"
#include "plan/order.h"
#include "plan/retire.h"

enum {
    /* A plan for early measurement is made in one piece. */
    LONGEST_EARLY_BLOCK = 1 << 21,
};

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

static void plan_bundle(Planner *planner, const Step *bundle, Amplitude *phase) {
    Emitter emitter = plan_emitter(planner, bundle->record);
    emitter.phase = phase;
    for (size_t i = 0; i < bundle->operand; i++)
        lower_record(&planner->source, bundle->record + i, &emitter);
}

static void append_window(Planner *planner, const StepList *window, Amplitude *phase) {
    for (size_t i = 0; i < window->count && !failed(planner->worker); i++) {
        const Step *step = &window->items[i];
        if (step->kind == STEP_TEST)
            plan_test(planner, step->record);
        else if (step->kind == STEP_BUNDLE)
            plan_bundle(planner, step, phase);
        else
            LIST_PUSH(planner->worker, planner->plan->steps, *step);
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
        at = lower_window(&planner->source, at, window_end, &emitter);
        if (window.count > 1 && has_mix(&window) && !failed(worker)) {
            fuse_steps(&emitter, planner->source.wires);
            if (!failed(worker)) order_steps(worker, &window, planner->source.wires, fresh);
        }
        append_window(planner, &window, &phase);
        emitter.steps = &planner->plan->steps;
        emit_global_phase(&emitter);
        LIST_RELEASE(window);
    }
}

static void plan_settling(Planner *planner, StepKind kind, const bool *needed, uint32_t count) {
    Emitter emitter = plan_emitter(planner, 0);
    for (uint32_t i = 0; i < count; i++)
        if (needed[i]) emit_step(&emitter, (Step){.kind = (uint8_t)kind, .operand = i}, NULL, NO_CONTROLS);
}

static bool start_planning(Planner *planner, Worker *worker, const sq_block *block, uint32_t qubits) {
    *planner = (Planner){worker, {.block = block, .qubits = qubits}, allocate(worker, 1, sizeof(Plan))};
    if (!planner->plan) return false;
    *planner->plan = (Plan){.clbits = block->clbits, .holders = 1};
    return block_examine(worker, block, qubits, &planner->source.usage) &&
           (planner->source.wires = allocate_zeroed(worker, (size_t)qubits + block->clbits, sizeof(Wire)));
}

static Plan *finish_planning(Planner *planner, bool useful) {
    usage_release(&planner->source.usage);
    memory_release(planner->source.wires);
    if (useful && !failed(planner->worker)) return planner->plan;
    plan_release(planner->plan);
    return NULL;
}

Plan *plan_create(Worker *worker, const sq_block *block, uint32_t qubits, bool first) {
    Planner planner;
    if (start_planning(&planner, worker, block, qubits)) {
        /* Room for the usual case, since growing a long list costs more than planning it. */
        LIST_RESERVE(worker, planner.plan->steps, block->record_count + block->record_count / 8);
        if (!first) {
            plan_settling(&planner, STEP_SETTLE_QUBIT, planner.source.usage.used_qubits, qubits);
            plan_settling(&planner, STEP_SETTLE_BIT, planner.source.usage.read_bits, block->clbits);
        }
        plan_range(&planner, 0, block->record_count, first);
    }
    return finish_planning(&planner, true);
}

Plan *plan_create_early(Worker *worker, const sq_block *block, uint32_t qubits, bool all_qubits,
                        uint64_t shots, double *nanoseconds) {
    *nanoseconds = INFINITY;
    if (block->record_count > LONGEST_EARLY_BLOCK) return NULL;
    Planner planner;
    StepList steps = {0};
    Amplitude phase = AMPLITUDE_ONE; /* counts cannot show it */
    if (start_planning(&planner, worker, block, qubits)) {
        Emitter emitter = {worker, &planner.plan->arena, &steps, 0, &phase};
        Wire *wires = planner.source.wires;
        for (size_t at = 0; at < block->record_count && !failed(worker);)
            at = lower_record(&planner.source, at, &emitter);
        if (!failed(worker)) fuse_steps(&emitter, wires);
        if (!failed(worker)) trim_to_light_cone(&emitter, wires, qubits, all_qubits);
        if (!failed(worker))
            *nanoseconds = order_for_retirement(worker, &steps, wires, qubits, (double)shots);
        if (isfinite(*nanoseconds)) append_window(&planner, &steps, &phase);
    }
    LIST_RELEASE(steps);
    return finish_planning(&planner, isfinite(*nanoseconds));
}

void plan_release(Plan *plan) {
    if (!plan || --plan->holders) return;
    LIST_RELEASE(plan->steps);
    arena_release(&plan->arena);
    memory_release(plan);
}
