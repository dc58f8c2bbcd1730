/* Of the steps that are ready, those that cannot change the state's size go first. Next come the mixes that
 * may shrink it. A mix that would spread it, or a step that may split the shots, stays pending until nothing
 * else is left, and then the one that the circuit needs soonest goes.
 *
 * What a mix will do is guessed from its qubit's history. A wrong guess costs time, never accuracy. */
#include "platform/heap.h"
#include "rewrites/graph.h"
#include "rewrites/rewrites.h"

typedef enum {
    SPREAD_NO,       /* the same in every branch: a mix doubles the state */
    SPREAD_UNLIKELY, /* a mix may have brought it back to one value */
    SPREAD_LIKELY,
} Spread;

enum {
    /* Mixes that only probably spread go this many at a time, to share a pass at a bounded risk. More go if
     * as many have just closed together, since the state has then been that large already. */
    DOUBTFUL_BATCH = 6,
    /* Up to this many steps cost next to nothing in a pass that is made anyway. */
    SHORT_STUB = 64,
};

typedef struct {
    uint32_t *items;
    size_t head, tail;
} Queue;

typedef struct {
    const Step *steps;
    uint8_t *spread; /* for each wire */
    Graph graph;
    uint32_t *due; /* for each step, where the circuit first needs it */
    Queue cheap, shrinking;
    Heap pending; /* by when they are due */
    IndexList order;
} Scheduler;

/* A gate on one qubit is not needed until something ties that qubit to another, or looks at it. */
static void find_due_positions(Scheduler *scheduler, Draft *draft) {
    const StepList *steps = &draft->steps;
    uint32_t *wire_due = draft->wire_indices;
    reset_wires(draft, 0);
    for (uint32_t at = (uint32_t)steps->count; at--;) {
        const Step *step = &steps->items[at];
        /* These go last of all, where they do not part the gates. */
        scheduler->due[at] = NO_STEP;
        if (step->kind == STEP_DEFER) continue;
        bool alone = is_gate(step) && step_width(step) == 1;
        scheduler->due[at] = alone ? (uint32_t)smaller(wire_due[step_qubit(step, 0)], NO_STEP - 1) : at;
        for (size_t i = 0; i < step_width(step); i++)
            wire_due[step_qubit(step, i)] = scheduler->due[at];
    }
}

static Spread least_spread_target(const Scheduler *scheduler, const Step *mix) {
    Spread least = SPREAD_LIKELY;
    for (size_t i = 0; i < mix->target_count; i++)
        if (scheduler->spread[mix->wires[i]] < least) least = scheduler->spread[mix->wires[i]];
    return least;
}

static void update_spread(uint8_t *spread, const Step *step) {
    if (step->kind == STEP_FLIP || step->kind == STEP_BUNDLE) {
        uint8_t most = SPREAD_NO;
        for (size_t i = 0; i < step_width(step); i++)
            if (spread[step_qubit(step, i)] > most) most = spread[step_qubit(step, i)];
        for (size_t i = 0; i < step_width(step); i++)
            if (step->kind == STEP_FLIP ? i == 0 : literal_value(step->wires[i]))
                spread[step_qubit(step, i)] = most;
    } else if (step->kind == STEP_MIX) {
        bool closes = step_width(step) == 1 && spread[step->wires[0]] == SPREAD_LIKELY;
        for (size_t i = 0; i < step->target_count; i++)
            spread[step->wires[i]] = closes ? SPREAD_UNLIKELY : SPREAD_LIKELY;
    } else if (step->kind == STEP_RESET || step->kind == STEP_MEASURE) {
        spread[step->wires[0]] = SPREAD_NO;
    } else if (step->kind == STEP_CONDITIONAL) {
        for (size_t i = 0; i < step_width(step); i++)
            if (literal_value(step->wires[i]) && spread[step_qubit(step, i)] == SPREAD_NO)
                spread[step_qubit(step, i)] = SPREAD_UNLIKELY;
    }
}

static void make_ready(void *context, uint32_t at) {
    Scheduler *scheduler = context;
    const Step *step = &scheduler->steps[at];
    if (step->kind != STEP_MIX && step->kind != STEP_MEASURE && step->kind != STEP_CONDITIONAL &&
        step->kind != STEP_DEFER)
        scheduler->cheap.items[scheduler->cheap.tail++] = at;
    else if (step->kind == STEP_MIX && least_spread_target(scheduler, step) == SPREAD_LIKELY)
        scheduler->shrinking.items[scheduler->shrinking.tail++] = at;
    else
        heap_push(&scheduler->pending, (HeapEntry){scheduler->due[at], at});
}

static void take(Scheduler *scheduler, uint32_t at) {
    scheduler->order.items[scheduler->order.count++] = at;
    update_spread(scheduler->spread, &scheduler->steps[at]);
    graph_finish(&scheduler->graph, at, make_ready, scheduler);
}

static size_t drain(Scheduler *scheduler, Queue *queue) {
    size_t start = queue->head;
    while (queue->head < queue->tail)
        take(scheduler, queue->items[queue->head++]);
    return queue->head - start;
}

static bool next_pending_is_doubtful(const Scheduler *scheduler) {
    if (!scheduler->pending.count) return false;
    const Step *step = &scheduler->steps[scheduler->pending.entries[0].item];
    return step->kind == STEP_MIX && least_spread_target(scheduler, step) != SPREAD_NO;
}

static void schedule(Scheduler *scheduler, size_t count) {
    for (uint32_t at = 0; at < count; at++)
        if (!scheduler->graph.waiting[at]) make_ready(scheduler, at);
    for (size_t closed = 0; scheduler->order.count < count;) {
        if (drain(scheduler, &scheduler->cheap)) continue;
        if (scheduler->shrinking.head < scheduler->shrinking.tail) {
            closed = drain(scheduler, &scheduler->shrinking);
            continue;
        }
        size_t batch = next_pending_is_doubtful(scheduler) ? larger(DOUBTFUL_BATCH, closed) : 1;
        do
            take(scheduler, (uint32_t)heap_pop(&scheduler->pending).item);
        while (--batch && next_pending_is_doubtful(scheduler));
    }
}

static bool is_run_step(const Step *step) {
    return step->kind == STEP_FLIP || step->kind == STEP_PHASE || step->kind == STEP_RESET;
}

/* The first few steps of a run may have overtaken the mixes before it. They go back to the rest of their run,
 * which can then be seen to clean up after itself. No step depends on one that was later in the circuit. */
static void rejoin_stubs(const Step *steps, uint32_t *order, size_t count) {
    for (size_t run = 0, mixes = 0, end; run < count; run = mixes = larger(end, run + 1)) {
        while (mixes < count && is_run_step(&steps[order[mixes]]))
            mixes++;
        uint32_t latest = 0, stub[SHORT_STUB];
        for (end = mixes; end < count && steps[order[end]].kind == STEP_MIX; end++)
            latest = (uint32_t)larger(latest, order[end]);
        if (end == mixes || end == count || !is_run_step(&steps[order[end]])) continue;
        size_t length = 0, kept = run;
        for (size_t i = run; i < mixes; i++)
            length += order[i] > latest;
        if (length > SHORT_STUB) continue;
        for (size_t i = run; i < end; i++)
            if (order[i] > latest)
                stub[i - kept] = order[i];
            else
                order[kept++] = order[i];
        for (size_t i = 0; i < length; i++)
            order[kept + i] = stub[i];
        end = kept;
    }
}

void order_by_size(Draft *draft) {
    Worker *worker = draft->worker;
    const StepList *steps = &draft->steps;
    size_t count = steps->count;
    if (count < 2 || !has_mix(steps->items, count)) return;
    Scheduler scheduler = {
        .steps = steps->items,
        .spread = draft->wire_states,
        .due = allocate(worker, count, sizeof(uint32_t)),
        .cheap.items = allocate(worker, count, sizeof(uint32_t)),
        .shrinking.items = allocate(worker, count, sizeof(uint32_t)),
        .pending.entries = allocate(worker, count, sizeof(HeapEntry)),
    };
    StepList ordered = {0};
    if (LIST_RESERVE(worker, scheduler.order, count) && LIST_RESERVE(worker, ordered, count) &&
        graph_build(draft, &scheduler.graph)) {
        find_due_positions(&scheduler, draft);
        reset_wires(draft, draft->starts_program ? SPREAD_NO : SPREAD_UNLIKELY);
        schedule(&scheduler, count);
        rejoin_stubs(steps->items, scheduler.order.items, count);
        for (; ordered.count < count; ordered.count++)
            ordered.items[ordered.count] = steps->items[scheduler.order.items[ordered.count]];
    }
    replace_steps(draft, ordered);
    LIST_RELEASE(scheduler.order);
    graph_release(&scheduler.graph);
    memory_release(scheduler.due);
    memory_release(scheduler.cheap.items);
    memory_release(scheduler.shrinking.items);
    memory_release(scheduler.pending.entries);
}
