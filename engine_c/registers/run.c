/* Runs a list of operations. A condition takes the branches that meet it aside for as long as it lasts, so
 * no oracle tests a control, and a long controlled block pays for its controls once. */
#include "oracles/oracles.h"
#include "registers/registers.h"
#include "sparse/split.h"

static bool run_operations(sq_registers *registers, Sparse *state, const sq_operation *operations,
                           size_t count);

static void account(sq_registers *registers, sq_action action, size_t operations, size_t branches) {
    double now = seconds_now();
    sq_pass_total *total = &registers->totals[action];
    total->passes += operations > 0;
    total->gates += operations;
    total->branches += branches;
    add_seconds(total, now - registers->clock, &registers->engine.profile, &registers->loop_seconds_claimed);
    registers->clock = now;

    /* The passes know only the part of the state that they were given. */
    atomic_size_t *peak = &registers->engine.peak_branches;
    registers->peak_branches = larger(registers->peak_branches, registers->aside + *peak);
    atomic_store_explicit(peak, 0, memory_order_relaxed);
}

static bool run_where(sq_registers *registers, Sparse *state, const sq_operation *where) {
    Worker *worker = &registers->engine.leader;
    Sparse taken;
    bool going = sparse_split(worker, state, where->literals, where->literal_count, &taken);
    account(registers, where->action, 1, state->count + taken.count);
    if (going && where->action == SQ_DO_CHECK && state->count) going = fail(worker, SQ_INVALID);
    registers->aside += state->count;
    if (going && taken.count) going = run_operations(registers, &taken, where + 1, where->length);
    registers->aside -= state->count;
    return sparse_merge(worker, state, &taken) && going;
}

static bool run_repeat(sq_registers *registers, Sparse *state, const sq_operation *repeat) {
    for (uint64_t turns = 0; turns < repeat->argument && repeat->length; turns++)
        if (!run_operations(registers, state, repeat + 1, repeat->length)) return false;
    return true;
}

static Angle angle_of(const sq_operation *operation) {
    return (Angle){operation->operands[operation->operand_count - 1].field, operation->argument != 0};
}

static bool run_on_fields(Worker *worker, Sparse *state, const sq_operation *operation) {
    switch (operation->action) {
    case SQ_DO_ROTATE:
        return sparse_rotate(worker, state, operation->operands[0].field.start, angle_of(operation));
    case SQ_DO_PHASE:
        return oracle_phase(worker, state, angle_of(operation));
    case SQ_DO_LOAD:
        return oracle_load(worker, state, operation);
    case SQ_DO_CALL:
        return oracle_call(worker, state, operation);
    default:
        return oracle_arithmetic(worker, state, operation);
    }
}

/* Runs the first operation and those that go with it. Returns how many that is, or 0 if the run must end. */
static size_t run_next(sq_registers *registers, Sparse *state, const sq_operation *first, size_t available) {
    if (first->action == SQ_DO_WHERE || first->action == SQ_DO_CHECK)
        return run_where(registers, state, first) ? 1 + first->length : 0;
    if (first->action == SQ_DO_REPEAT) return run_repeat(registers, state, first) ? 1 + first->length : 0;

    size_t taken = 1, branches = state->count;
    bool going;
    if (is_gate_action(first->action)) {
        while (taken < available && is_gate_action(first[taken].action))
            taken++;
        going = apply_gate_operations(registers, state, first, taken);
    } else {
        going = run_on_fields(&registers->engine.leader, state, first);
    }
    account(registers, first->action, taken, branches);
    return going ? taken : 0;
}

static bool run_operations(sq_registers *registers, Sparse *state, const sq_operation *operations,
                           size_t count) {
    Engine *engine = &registers->engine;
    for (size_t done = 0, taken; done < count; done += taken) {
        if (registers->clock >= engine->next_poll && !keep_going(&engine->leader)) return false;
        registers->operation = operations + done;
        if (!(taken = run_next(registers, state, operations + done, count - done))) return false;
    }
    return true;
}

sq_status sq_registers_run(sq_registers *registers, const sq_operation *operations, size_t count,
                           const double *parameters, size_t rows, size_t columns) {
    if (!operations_valid(operations, count, 64 * registers->state.words, columns)) return SQ_INVALID;
    registers->clock = seconds_now();
    registers->loop_seconds_claimed = registers->engine.profile.loop_seconds;
    for (registers->rows = 0; registers->rows < rows && count; registers->rows++) {
        registers->parameters = columns ? parameters + registers->rows * columns : NULL;
        if (!run_operations(registers, &registers->state, operations, count))
            return failed(&registers->engine.leader) ? registers->engine.status : SQ_CANCELLED;
    }
    return SQ_OK;
}
