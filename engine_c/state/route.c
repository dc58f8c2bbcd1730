#include "state/route.h"

#include "factor/apply.h"
#include "state/factors.h"
#include "state/measure.h"

static bool stop_on_failure(Router *router) {
    if (failed(router->worker) && router->stopped_at == SIZE_MAX) router->stopped_at = router->index;
    return router->stopped_at == SIZE_MAX;
}

static void run_queue(Router *router, uint32_t entry) {
    State *state = router->state;
    Factor *factor = factor_at(state, entry);
    if (!factor || !factor->queue.count) return;
    if (router->worker->trace) router->worker->trace->others = state->size - factor->counted_size;
    size_t done =
        factor_apply(router->worker, factor, factor->queue.items, factor->queue.count, &state->phase);
    if (done < factor->queue.count) router->stopped_at = factor->queue.items[done].operand;
    factor->queue.count = 0;
    arena_release(&factor->queue_wires);
    if (router->guessing == entry) router->guessing = NO_FACTOR;
    if (!failed(router->worker)) tidy_factor(router->worker, state, entry);
}

bool settle_guess(Router *router) {
    if (router->guessing != NO_FACTOR) run_queue(router, router->guessing);
    return stop_on_failure(router);
}

size_t finish_routing(Router *router, size_t count) {
    IndexList *queued = &router->state->queued;
    for (size_t i = 0; i < queued->count && !failed(router->worker); i++)
        run_queue(router, queued->items[i]);
    queued->count = 0;
    router->index = count - 1;
    stop_on_failure(router);
    return smaller(count, router->stopped_at);
}

/* What a step needs of the state as it is now. */
typedef struct {
    bool ruled_out;  /* by a control that has no factor */
    uint32_t factor; /* of one of its qubits, or NO_FACTOR */
    uint32_t second; /* another, or NO_FACTOR */
} Needs;

static inline Needs needs_of(const State *state, const Step *step) {
    Needs needs = {false, NO_FACTOR, NO_FACTOR};
    for (size_t i = 0; i < step_width(step); i++) {
        const Place *place = &state->places[step_qubit(step, i)];
        if (place->factor == NO_FACTOR)
            needs.ruled_out |= i >= step->target_count && place->position != literal_value(step->wires[i]);
        else if (needs.factor == NO_FACTOR)
            needs.factor = place->factor;
        else if (needs.factor != place->factor)
            needs.second = place->factor;
    }
    return needs;
}

/* Writes the step's wires as positions, without the controls that have no factor. */
static inline Step in_positions(const State *state, const Step *step, uint32_t *wires) {
    Step moved = *step;
    moved.wires = wires;
    for (size_t t = 0; t < step->target_count; t++)
        *wires++ = state->places[step->wires[t]].position;
    for (size_t i = 0; i < step->literal_count; i++) {
        uint32_t literal = step_literals(step)[i];
        const Place *place = &state->places[literal_index(literal)];
        if (place->factor == NO_FACTOR)
            moved.literal_count--;
        else
            *wires++ = literal_of(place->position, literal_value(literal));
    }
    return moved;
}

static void enqueue(Router *router, uint32_t entry, Factor *factor, const Step *step) {
    Worker *worker = router->worker;
    uint32_t *wires =
        arena_take(worker, &factor->queue_wires, step_width(step) * sizeof *wires, sizeof *wires);
    if (!wires || (!factor->queue.count && !LIST_PUSH(worker, router->state->queued, entry))) return;
    Step moved = in_positions(router->state, step, wires);
    moved.operand = (uint32_t)router->index;
    LIST_PUSH(worker, factor->queue, moved);
    if (step->kind == STEP_RESET) router->guessing = entry;
}

/* Measuring a qubit that is 0 frees it from its factor. */
static void reset_at_once(Router *router, uint32_t qubit) {
    double weights[2];
    if (!state_weigh(router->worker, router->state, qubit, weights)) return;
    if (weights[1] > 0)
        router->stopped_at = router->index;
    else
        state_collapse(router->worker, router->state, qubit, false, weights, NULL);
}

static void apply_at_once(Router *router, Factor *factor, const Step *step) {
    Worker *worker = router->worker;
    State *state = router->state;
    if (!LIST_RESERVE(worker, state->wires, step_width(step))) return;
    Step moved = in_positions(state, step, state->wires.items);
    worker->meter.step = router->index;
    factor->form->apply(worker, factor, &moved, 1, &state->phase);
    if (step->kind == STEP_MIX) recount(worker, state, factor);
    if (worker->trace) trace_add(worker->trace, 1, state->size);
}

static void apply_to_basis_qubits(Router *router, const Step *step) {
    State *state = router->state;
    if (step->kind == STEP_PHASE)
        state->phase = multiply(state->phase, step->matrix[0]);
    else if (step->kind == STEP_FLIP)
        state->places[step->wires[0]].position ^= 1;
    else
        state->places[step->wires[0]].position = 0;
    router->worker->profile->passes[SQ_PASS_SMALL].gates++;
    if (router->worker->trace) trace_add(router->worker->trace, 1, larger(1, state->size));
}

static void apply_to_factor(Router *router, uint32_t entry, const Step *step) {
    Worker *worker = router->worker;
    State *state = router->state;
    if (entry == NO_FACTOR && (entry = add_factor(worker, state)) == NO_FACTOR) return;
    Factor *factor = own_factor(worker, state, entry);
    for (size_t t = 0; factor && t < step->target_count; t++)
        if (state->places[step->wires[t]].factor == NO_FACTOR &&
            !adopt_qubit(worker, state, entry, step->wires[t]))
            return;
    if (!factor) return;
    if (factor->form->is_large)
        enqueue(router, entry, factor, step);
    else if (step->kind == STEP_RESET)
        reset_at_once(router, step->wires[0]);
    else
        apply_at_once(router, factor, step);
}

/* Running a queue can free qubits from their factors, so the needs are found again after each. */
static void bring_together(Router *router, Needs needs) {
    State *state = router->state;
    router->worker->meter.step = router->index;
    if (factor_at(state, needs.factor)->queue.count)
        run_queue(router, needs.factor);
    else if (factor_at(state, needs.second)->queue.count)
        run_queue(router, needs.second);
    else
        merge_factors(router->worker, state, needs.factor, needs.second);
}

bool route(Router *router, const Step *step) {
    State *state = router->state;
    for (;;) {
        Needs needs = needs_of(state, step);
        if (needs.ruled_out) return true;
        if (router->guessing != NO_FACTOR) {
            if (needs.factor == NO_FACTOR && step->kind == STEP_RESET &&
                !state->places[step->wires[0]].position)
                return true;
            /* A qubit with no factor costs that one nothing to adopt, and is freed again afterwards. */
            if (needs.factor == NO_FACTOR && step->kind != STEP_MIX) needs.factor = router->guessing;
            if (needs.factor != router->guessing || needs.second != NO_FACTOR) {
                if (!settle_guess(router)) return false;
                continue;
            }
        }
        if (needs.second != NO_FACTOR) {
            bring_together(router, needs);
            if (!stop_on_failure(router)) return false;
        } else {
            if (needs.factor == NO_FACTOR && step->kind != STEP_MIX)
                apply_to_basis_qubits(router, step);
            else
                apply_to_factor(router, needs.factor, step);
            return stop_on_failure(router);
        }
    }
}

/* False if one of the step's qubits has a Hadamard pending, or is not in that factor. */
static inline bool translate_wires(const Place *places, uint32_t entry, const Step *step, uint32_t *wires) {
    for (size_t i = 0; i < step_width(step); i++) {
        const Place *place = &places[step_qubit(step, i)];
        if (place->factor != entry || place->hadamard_pending) return false;
        wires[i] = i < step->target_count ? place->position
                                          : literal_of(place->position, literal_value(step->wires[i]));
    }
    return true;
}

void enqueue_followers(Router *router, const Step *steps, size_t count) {
    Worker *worker = router->worker;
    const State *state = router->state;
    if (!state->queued.count) return;
    uint32_t entry = state->queued.items[state->queued.count - 1];
    Factor *factor = factor_at(state, entry);
    if (!factor || !factor->queue.count || (router->guessing != NO_FACTOR && router->guessing != entry))
        return;
    size_t index = router->index;
    for (; index < count && steps[index].kind != STEP_RESET; index++) {
        Step moved = steps[index];
        uint32_t *wires =
            arena_take(worker, &factor->queue_wires, step_width(&moved) * sizeof *wires, sizeof *wires);
        if (!wires || !step_width(&moved) || !translate_wires(state->places, entry, &moved, wires)) break;
        moved.wires = wires;
        moved.operand = (uint32_t)index;
        if (!LIST_PUSH(worker, factor->queue, moved)) break;
    }
    router->index = index;
}
