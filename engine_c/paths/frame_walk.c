/* Follows a path through its plan in a frame. Its bits may be symbolic, and it splits only where that will
 * not do. Each step returns the parity whose value it needs before it can be done, or 0. */
#include "paths/frame_walk.h"

#include "frame/core.h"
#include "frame/gates.h"
#include "frame/measure.h"
#include "frame/noise.h"
#include "paths/decide.h"
#include "steps/clifford.h"

enum {
    MOST_GATES_IN_TURN = 2048,
    LEAST_TURNS = 32, /* in a plan, so that the meter can tell where the core's cost arises */
};

static Parity apply_gates(Worker *worker, Path *path) {
    const StepList *steps = &path->plan->steps;
    size_t most = smaller(MOST_GATES_IN_TURN, divide_up(steps->count, LEAST_TURNS));
    Parity needed;
    size_t done = frame_apply(worker, &path->frame, steps->items + path->position,
                              smaller(most, steps->count - path->position), &needed);
    path->position += done;
    update_core(worker, &path->frame, &path->state);
    worker->profile->passes[SQ_PASS_FRAME].gates += done;
    if (worker->trace) trace_add(worker->trace, done, larger(1, path->state.size));
    return needed;
}

static Parity measure_qubit(Worker *worker, Path *path, uint32_t qubit) {
    Parity outcome = frame_measure(worker, &path->frame, qubit);
    path_fill_deferred(path, qubit, outcome);
    return outcome;
}

static Parity bit_now(Path *path, uint32_t clbit) {
    return path->bits.items[clbit] = parity_now(&path->frame.symbols, path->bits.items[clbit]);
}

static bool are_paulis(const Step *first, const Step *end) {
    while (first < end && is_pauli(first))
        first++;
    return first == end;
}

/* Pauli gates under a test of one symbolic bit only change signs, in the shots that reach them. */
static bool apply_to_some_shots(Path *path, const Step *test, uint32_t literal) {
    const Step *steps = path->plan->steps.items, *middle = steps + test->operand;
    bool has_else = middle[-1].kind == STEP_JUMP;
    const Step *end = has_else ? steps + middle[-1].operand : middle;
    if (!are_paulis(test + 1, middle - has_else) || !are_paulis(middle, end)) return false;
    for (const Step *step = test + 1; step < end; step++)
        if (is_gate(step))
            frame_apply_pauli(&path->frame, step, path->bits.items[literal_index(literal)],
                              (step < middle) == literal_value(literal));
    path->position = (size_t)(end - steps);
    return true;
}

static Parity follow_test(Path *path, const Step *test) {
    const uint32_t *symbolic = NULL;
    size_t symbolic_count = 0;
    for (const uint32_t *literal = test->wires; literal < test->wires + test->literal_count; literal++) {
        Parity bit = bit_now(path, literal_index(*literal));
        if (is_symbolic(bit)) {
            symbolic = literal;
            symbolic_count++;
        } else if (bit != literal_value(*literal)) {
            path->position = test->operand;
            return 0;
        }
    }
    if (!symbolic) path->position++;
    if (!symbolic || (symbolic_count == 1 && apply_to_some_shots(path, test, *symbolic))) return 0;
    return path->bits.items[literal_index(*symbolic)];
}

static void store_parity(Worker *worker, Path *path, const Step *store) {
    Symbols *symbols = &path->frame.symbols;
    sum_start(symbols, store->kind == STEP_STORE_1);
    for (size_t i = 0; i < stored_bit_count(store); i++)
        sum_add(symbols, stored_bit(path, store, i));
    path->bits.items[store->operand] = sum_keep(worker, symbols);
}

static Parity take_step(Worker *worker, Path *path, const Step *step) {
    if (is_gate(step)) return apply_gates(worker, path);
    charge(worker, SQ_COST_ROW);
    switch (step->kind) {
    case STEP_TEST:
        return follow_test(path, step);
    case STEP_JUMP:
        path->position = step->operand;
        return 0;
    case STEP_REVEAL_BIT:
        if (is_symbolic(bit_now(path, step->operand))) return path->bits.items[step->operand];
        break;
    case STEP_SETTLE_BIT:
        if (is_deferred(path->bits.items[step->operand]))
            measure_qubit(worker, path, path->bits.items[step->operand] - DEFERRED);
        break;
    case STEP_SETTLE_QUBIT:
        if (get_bit(path->deferred_qubits, step->operand)) measure_qubit(worker, path, step->operand);
        break;
    case STEP_MEASURE:
        path->bits.items[step->operand] = measure_qubit(worker, path, step->wires[0]);
        break;
    case STEP_RESET: {
        Parity outcome = measure_qubit(worker, path, step->wires[0]);
        Step flip = {.kind = STEP_FLIP, .target_count = 1, .wires = step->wires};
        if (!failed(worker)) frame_apply_pauli(&path->frame, &flip, outcome, true);
        break;
    }
    case STEP_CHANNEL:
        frame_add_channel(worker, &path->frame, step);
        break;
    case STEP_MISREAD: {
        Parity bit = bit_now(path, step->operand);
        Amplitude chances = step->matrix[0];
        if (is_symbolic(bit) && chances[0] != chances[1]) return bit;
        path->bits.items[step->operand] = frame_misread(worker, &path->frame, bit, chances[bit == 1]);
        break;
    }
    case STEP_DEFER:
        path_defer(path, step);
        break;
    case STEP_STORE_0:
    case STEP_STORE_1:
        store_parity(worker, path, step);
        break;
    case STEP_CYCLE:
        path_cycle_deferred(worker, path, step);
        frame_cycle(&path->frame, step);
        break;
    }
    path->position++;
    return 0;
}

/* Queries describe one state of the core, and for the first path one shot. */
static void prepare_for_queries(Walker *walker) {
    Path *path = &walker->current;
    while (path->frame.readings.count && decide(walker, 0)) {
    }
    if (update_core(walker->worker, &path->frame, &path->state) && walker->fair &&
        has_free_symbols(&path->frame))
        single_out_shot(walker);
}

bool walk_path_in_frame(Walker *walker) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    const StepList *steps = &path->plan->steps;
    walker->tag = path->plan->tag;
    double started = profile_clock(worker->profile);
    for (size_t turn = 1; path->position < steps->count && !failed(worker) && spend(worker, 0); turn++) {
        if (turn % POLL_TURNS == 0 && !keep_going(worker)) break;
        const Step *step = &steps->items[path->position];
        walker->record = step->record;
        Parity needed = path->frame.is_settling ? 0 : take_step(worker, path, step);
        if (needed && !failed(worker)) decide(walker, needed);
        if (path->frame.is_settling && !failed(worker)) decide_noise(walker);
        if (!failed(worker))
            drop_unused_terms(worker, &path->frame.symbols, path->bits.items, path->bits.count);
        if (has_enough_waiting(walker) && path->position < steps->count) return !failed(worker);
    }
    if (!path->plan->continues)
        charge(worker, SQ_COST_PATH + (double)(path->state.qubits + path->bits.count));
    if (may_be_asked(walker->job, path) && walker->job->goal != SQ_GOAL_COUNTS && !failed(worker))
        prepare_for_queries(walker);
    update_core(worker, &path->frame, &path->state);
    profile_outer_pass(worker->profile, SQ_PASS_FRAME, started, 0);
    return !failed(worker);
}
