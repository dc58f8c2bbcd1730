#include "plan/plan.h"

#include "plan/entries.h"
#include "plan/lower.h"
#include "plan/pipeline.h"
#include "steps/clifford.h"

static void point_here(Emitter *emitter, size_t jump) {
    if (!failed(emitter->worker)) emitter->steps->items[jump].operand = (uint32_t)emitter->steps->count;
}

/* Conditionals become tests and jumps, and each channel is followed by its first operator. */
static void append_flattened(Emitter *emitter, Steps steps) {
    for (size_t at = 0; at < steps.count && !failed(emitter->worker); at++) {
        const Step *step = &steps.items[at];
        if (step->kind != STEP_CONDITIONAL) {
            size_t own = emitter->steps->count;
            LIST_PUSH(emitter->worker, *emitter->steps, *step);
            if (step->kind != STEP_CHANNEL) continue;
            emit_operator(emitter, step, 0);
            point_here(emitter, own);
            continue;
        }
        const Conditional *conditional = step->conditional;
        size_t test = emitter->steps->count;
        emitter->record = step->record;
        emit_step(emitter, (Step){.kind = STEP_TEST}, NULL,
                  (Controls){conditional->literals, conditional->literal_count, NO_LITERAL});
        append_flattened(emitter, conditional->bodies[0]);
        size_t jump = emitter->steps->count;
        if (conditional->bodies[1].count) emit_step(emitter, (Step){.kind = STEP_JUMP}, NULL, NO_CONTROLS);
        point_here(emitter, test);
        append_flattened(emitter, conditional->bodies[1]);
        if (conditional->bodies[1].count) point_here(emitter, jump);
    }
}

static bool needs_flattening(const StepList *steps) {
    for (size_t at = 0; at < steps->count; at++)
        if (steps->items[at].kind == STEP_CONDITIONAL || steps->items[at].kind == STEP_CHANNEL) return true;
    return false;
}

static void exchange(StepList *first, StepList *second) {
    StepList held = *first;
    *first = *second;
    *second = held;
}

static void append_draft(Plan *plan, Draft *draft) {
    Emitter emitter = draft_emitter(draft, &plan->steps);
    if (!plan->steps.count && !needs_flattening(&draft->steps))
        exchange(&plan->steps, &draft->steps);
    else
        append_flattened(&emitter, (Steps){draft->steps.items, draft->steps.count});
    emit_global_phase(&emitter);
    /* Only a block's last draft has these. */
    exchange(&plan->final_flips, &draft->final_flips);
    exchange(&plan->postponed, &draft->postponed);
}

static uint32_t same_wire(void *context, uint32_t wire) {
    (void)context;
    return wire;
}

static void take_postponed(Draft *draft, const StepList *postponed) {
    Emitter emitter = draft_emitter(draft, &draft->steps);
    for (size_t at = 0; at < postponed->count && !failed(draft->worker); at++) {
        Step step = copy_step(&emitter, &postponed->items[at], same_wire, NULL);
        step.record = NO_RECORD;
        LIST_PUSH(draft->worker, draft->steps, step);
    }
}

/* Works on a window of records at a time where it can, which bounds the memory that the rewrites need. */
static void plan_windows(Plan *plan, const Draft *model, const uint64_t *deferred, const Plan *previous) {
    Worker *worker = model->worker;
    size_t end = model->block->record_count, at = 0;
    size_t window = needs_whole_block(active_rewrites(model->job)) ? end : tuning(worker)->plan_window;
    do {
        Draft draft = draft_like(model);
        size_t records = smaller(end - at, window);
        draft.starts_program = !previous && !at;
        /* Room for the usual case, since growing a long list costs more than planning it. */
        LIST_RESERVE(worker, draft.steps, records + records / 8);
        if (previous && !at) take_postponed(&draft, &previous->postponed);
        at = lower_records(&draft, deferred, at, at + records);
        draft.ends_program = at == end && !model->block->continues;
        rewrite_draft(&draft, false);
        if (!failed(worker)) append_draft(plan, &draft);
        draft_release(&draft);
    } while (at < end && keep_going(worker));
}

static void plan_settling(Emitter *emitter, StepKind kind, const bool *needed, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (needed[i]) emit_step(emitter, (Step){.kind = (uint8_t)kind, .operand = i}, NULL, NO_CONTROLS);
}

static void plan_misreads(Worker *worker, Plan *plan, const sq_job *job, const sq_block *block,
                          const uint64_t *final) {
    const sq_record **by_bit = NULL;
    for (size_t at = 0; at < block->record_count && job->shown && !failed(worker); at++) {
        if (!get_bit(final, at) || record_kind(&block->records[at]) != SQ_MISREAD) continue;
        if (by_bit || (by_bit = allocate_zeroed(worker, block->clbits, sizeof *by_bit)))
            by_bit[block->records[at].operand] = &block->records[at];
    }
    for (size_t i = 0; by_bit && i < job->shown_count; i++) {
        if (job->shown[i] >= block->clbits || !by_bit[job->shown[i]]) continue;
        Amplitude chances = misread_chances(block, by_bit[job->shown[i]]);
        LIST_PUSH(worker, plan->misreads, (Misread){i, {chances[0], chances[1]}});
    }
    memory_release(by_bit);
}

static void plan_block(Worker *worker, Plan *plan, const sq_job *job, const sq_block *block, Usage *usage,
                       const Plan *previous) {
    size_t wires = (size_t)job->qubits + plan->clbits;
    KnownEntries known_entries = {0};
    Draft model = {worker,
                   &plan->arena,
                   job,
                   block,
                   plan->channels,
                   &known_entries,
                   .wire_indices = allocate_zeroed(worker, wires, sizeof(uint32_t)),
                   .wire_states = allocate(worker, wires, sizeof(uint8_t))};
    /* Rewrites that see whole blocks follow every measurement, so none may be left over from another block.
     */
    bool defers_between_blocks = !needs_whole_block(active_rewrites(job));
    if (block->continues && !defers_between_blocks)
        memset(usage->final_records, 0, words_for(block->record_count) * sizeof(uint64_t));
    Emitter emitter = draft_emitter(&model, &plan->steps);
    emitter.record = 0;
    if (previous && defers_between_blocks) {
        plan_settling(&emitter, STEP_SETTLE_QUBIT, usage->used_qubits, job->qubits);
        plan_settling(&emitter, STEP_SETTLE_BIT, usage->read_bits, block->clbits);
    }
    if (!failed(worker)) plan_windows(plan, &model, usage->final_records, previous);
    plan_misreads(worker, plan, job, block, usage->final_records);
    emitter.record = NO_RECORD;
    for (size_t i = 0; i < block->read_count; i++)
        emit_step(&emitter, (Step){.kind = STEP_REVEAL_BIT, .operand = block->reads[i]}, NULL, NO_CONTROLS);
    known_entries_release(&known_entries);
    memory_release(model.wire_indices);
    memory_release(model.wire_states);
}

Plan *plan_create(Worker *worker, const sq_job *job, const sq_block *block, const Plan *previous) {
    Plan *plan = allocate(worker, 1, sizeof *plan);
    if (!plan) return NULL;
    *plan = (Plan){.clbits = (uint32_t)larger(block->clbits, previous ? previous->clbits : 0),
                   .continues = block->continues,
                   .channels = previous ? previous->channels : &plan->own_channels,
                   .holders = 1};
    charge(worker, SQ_COST_LOWER * (double)block->record_count + (previous ? SQ_COST_RESUME : 0));
    Usage usage;
    if (block_examine(worker, block, job->qubits, &usage))
        plan_block(worker, plan, job, block, &usage, previous);
    usage_release(&usage);
    if (!failed(worker)) return plan;
    plan_release(plan);
    return NULL;
}

void plan_release(Plan *plan) {
    if (!plan || --plan->holders) return;
    LIST_RELEASE(plan->steps);
    LIST_RELEASE(plan->final_flips);
    LIST_RELEASE(plan->postponed);
    LIST_RELEASE(plan->misreads);
    channels_release(&plan->own_channels);
    arena_release(&plan->arena);
    memory_release(plan);
}

/* Branches and vectors pay for interference, chains for entangling, and a frame for what is not Clifford. */
static bool is_dear(const Step *step, sq_holding holding) {
    if (!is_gate(step)) return step->kind == STEP_MEASURE || step->kind == STEP_MEASURE_EARLY;
    if (holding == SQ_HOLD_DENSITY) return true;
    if (holding == SQ_HOLD_FRAME)
        return step->kind == STEP_PHASE && !is_clifford_phase(step->matrix[0], step->literal_count);
    return holding == SQ_HOLD_CHAINS ? step_width(step) > 1 : step->kind == STEP_MIX;
}

double plan_fraction(const Plan *plan, sq_holding holding, size_t position) {
    double done = 0, total = 0;
    for (size_t at = 0; at < plan->steps.count; at++) {
        total += is_dear(&plan->steps.items[at], holding) ? 1 : SQ_COST_CHEAP_SHARE;
        if (at <= position) done = total;
    }
    return total ? done / total : 1;
}

double plan_trajectories(const Plan *plan, uint64_t shots) {
    double hazard = 0, errors = 0;
    for (size_t at = 0; at < plan->steps.count && plan->channels->known.count; at++) {
        const Step *step = &plan->steps.items[at];
        if (step->kind != STEP_CHANNEL) continue;
        hazard += fmin(1, step->channel->hazard);
        errors += (double)step->channel->count - 1;
    }
    double struck = -expm1(-hazard) * (double)shots;
    return 1 + fmin(struck, pow(errors, 1 + hazard * log2(2 + struck))) / 2;
}
