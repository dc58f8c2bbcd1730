/* Applies a list of steps pass by pass, and between passes puts the factor into the form that suits what
 * comes next. A forced method keeps its form. */
#include "factor/forms.h"

enum {
    /* Steps that a vector plans together, after which it is checked for having thinned out. */
    DENSE_BATCH = 4096,
    /* Fewer steps than this cost less than that check. */
    CHECKED_BATCH = 16,
    SPARSE_NANOSECONDS = 5,
    /* Mixes on branches that cost about as much as a change of form and a borrowed run. */
    RELUCTANCE = 12,
};

/* What a turn did: the steps that it applied, and whether it then met a reset that found a 1. A turn that
 * only changes the factor's form has neither. */
typedef struct {
    size_t applied;
    bool stopped;
} Outcome;

/* Cuts the steps after `mixes` mixes. */
static size_t up_to_mixes(const Step *steps, size_t count, size_t mixes) {
    size_t length = 0;
    while (length < count && (steps[length].kind != STEP_MIX || mixes--))
        length++;
    return length;
}

/* Before a mix: either makes the factor dense, or returns how many steps it may take and still not pass the
 * point at which it should be. */
static size_t steps_while_sparse(Worker *worker, Factor *factor, const Step *steps, size_t count) {
    if (factor->reluctance) return up_to_mixes(steps, smaller(count, 64), factor->reluctance);
    uint64_t *varying = factor_varying(worker, factor);
    if (!varying) return 0;
    size_t bits = count_all_bits(varying, factor->sparse.words);
    double filled = fill((double)factor->sparse.count, bits);
    if (bits <= MAX_DENSE_BITS && memory_fits(worker, dense_bytes(worker, bits))) {
        if (filled >= DENSE_FROM && bits >= tuning(worker)->small_qubits)
            count = become_dense(worker, factor, varying) ? 0 : count;
        else
            count = up_to_mixes(steps, smaller(count, 64),
                                filled >= DENSE_FROM ? 4 : 1 + (size_t)log2(DENSE_FROM / filled));
    }
    memory_release(varying);
    return count;
}

static Outcome sparse_turn(Worker *worker, Factor *factor, const Step *steps, size_t count) {
    if (is_automatic(worker) && steps->kind == STEP_MIX)
        count = steps_while_sparse(worker, factor, steps, count);
    if (!count || failed(worker)) return (Outcome){0};
    size_t size = factor->sparse.count,
           applied = share_apply(worker, &factor->share, &factor->sparse, steps, count);
    if (failed(worker)) return (Outcome){steps->kind == STEP_MIX ? applied : 0, true};
    if (steps->kind == STEP_MIX)
        factor->reluctance -= smaller(factor->reluctance, applied);
    else if (applied >= tuning(worker)->long_run / 4)
        factor->reluctance = RELUCTANCE;
    double passes = steps->kind == STEP_MIX ? (double)applied : (double)applied / 1000;
    spend(worker,
          SPARSE_NANOSECONDS * ((1 + passes) * (double)larger(size, factor->sparse.count) + (double)applied));
    return (Outcome){applied, !applied};
}

static bool moves_constant(const Dense *dense, const Step *step) {
    for (size_t t = 0; is_gate(step) && t < step->target_count; t++)
        if (dense->bit_of[step->wires[t]] == CONSTANT) return true;
    return false;
}

/* Steps up to the next mix. */
typedef struct {
    size_t length;
    bool moves_constant;
} Run;

static Run run_at(const Dense *dense, const Step *steps, size_t count) {
    Run run = {0};
    for (; run.length < count && steps[run.length].kind != STEP_MIX; run.length++)
        run.moves_constant |= moves_constant(dense, &steps[run.length]);
    return run;
}

static bool suits_branches(const Worker *worker, Run run) {
    return is_automatic(worker) && (run.moves_constant || run.length >= tuning(worker)->long_run);
}

/* How many steps the vector can take as they are. A run that they start in is known to stay on it. */
static size_t plain_steps(const Worker *worker, const Dense *dense, const Step *steps, size_t count) {
    size_t length = 0;
    for (; length < smaller(count, DENSE_BATCH) && is_gate(&steps[length]) &&
           !moves_constant(dense, &steps[length]);
         length++) {
        bool starts_run = length && steps[length].kind != STEP_MIX && steps[length - 1].kind == STEP_MIX;
        if (starts_run && suits_branches(worker, run_at(dense, steps + length, count - length))) break;
    }
    return length;
}

static void widen_targets(Worker *worker, Dense *dense, const Step *steps, size_t count) {
    double started = profile_clock(worker->profile);
    for (const Step *step = steps; step < steps + count; step++)
        for (size_t t = 0; is_gate(step) && t < step->target_count && !failed(worker); t++)
            if (dense->bit_of[step->wires[t]] == CONSTANT && spend(worker, dense_bytes(worker, dense->bits)))
                dense_widen(worker, dense, step->wires[t]);
    profile_outer_pass(worker->profile, SQ_PASS_MERGE, started, dense_size(dense));
}

/* Adds the constants that the steps move to `added`, and returns how many are in it. */
static size_t add_moved_constants(const Dense *dense, const Step *steps, size_t count, uint64_t *added) {
    for (const Step *step = steps; step < steps + count; step++)
        for (size_t t = 0; is_gate(step) && t < step->target_count; t++)
            if (dense->bit_of[step->wires[t]] == CONSTANT) set_bit(added, step->wires[t], true);
    return count_all_bits(added, dense->words);
}

/* Whether the first `length` of the steps are better applied to branches than to a wider vector. */
static bool should_leave_vector(Worker *worker, const Factor *factor, const Step *steps, size_t length,
                                size_t count) {
    const Dense *dense = &factor->dense;
    uint64_t *added = allocate_zeroed(worker, dense->words, sizeof *added);
    if (!added) return false;
    size_t bits = dense->bits + add_moved_constants(dense, steps, length, added);
    size_t soon = dense->bits +
                  add_moved_constants(dense, steps + length, smaller(count - length, CHECKED_BATCH), added);
    memory_release(added);
    double branches = (double)factor_branch_count(worker, factor);
    if (bits > MAX_DENSE_BITS ||
        !memory_fits(worker, dense_bytes(worker, bits) - dense_bytes(worker, dense->bits)))
        return memory_fits(worker, sparse_bytes(branches, dense->words));
    bool thin = fill(branches, bits) < (soon > bits ? KEEP_WIDENING_FROM : WIDEN_FROM);
    return (thin || length >= tuning(worker)->long_run) &&
           memory_fits(worker, 1.25 * sparse_bytes(branches, dense->words));
}

/* The factor is reluctant afterwards, or it could turn straight back. */
static Outcome leave_vector(Worker *worker, Factor *factor) {
    factor->reluctance = RELUCTANCE;
    become_sparse(worker, factor);
    return (Outcome){0};
}

static void thin_out(Worker *worker, Factor *factor) {
    double started = seconds_now(), branches = (double)factor_branch_count(worker, factor);
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, factor_size(factor));
    if (fill(branches, factor->dense.bits) < SPARSE_BELOW &&
        memory_fits(worker, 2 * sparse_bytes(branches, factor->dense.words) + (1 << 20)))
        become_sparse(worker, factor);
}

/* `run_left` counts the steps of a run that has been found to stay on the vector. */
static Outcome dense_turn(Worker *worker, Factor *factor, const Step *steps, size_t count, size_t *run_left,
                          Amplitude *phase) {
    Dense *dense = &factor->dense;
    Run run = *run_left ? (Run){0} : run_at(dense, steps, count);
    if (run.length && suits_branches(worker, run)) {
        if (!spend(worker, SPARSE_NANOSECONDS * (double)dense_size(dense))) return (Outcome){0};
        if (dense_borrow(worker, dense, steps, run.length, phase)) return (Outcome){run.length, false};
        if (should_leave_vector(worker, factor, steps, run.length, count))
            return leave_vector(worker, factor);
        if (run.moves_constant) widen_targets(worker, dense, steps, run.length);
    }
    if (run.length) *run_left = run.length;
    if (steps->kind == STEP_RESET) {
        double weights[2];
        bool zero = factor_weigh(worker, factor, steps->wires[0], weights) && weights[1] == 0;
        return (Outcome){zero, !zero};
    }
    if (moves_constant(dense, steps)) {
        /* A mix that takes in a qubit may add few branches, yet it doubles the vector. */
        if (is_automatic(worker) && steps->kind == STEP_MIX &&
            should_leave_vector(worker, factor, steps, 1, count))
            return leave_vector(worker, factor);
        widen_targets(worker, dense, steps, 1);
    }
    size_t length = failed(worker) ? 0 : plain_steps(worker, dense, steps, count);
    if (!spend(worker, (double)(length + 4) * (double)dense_size(dense) / 8) ||
        !dense_apply(worker, dense, steps, length, phase))
        return (Outcome){0};
    if (is_automatic(worker) && length >= CHECKED_BATCH) thin_out(worker, factor);
    return (Outcome){length, false};
}

size_t factor_apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    size_t done = 0, run_left = 0;
    factor_raise(worker, factor);
    while (done < count && keep_going(worker)) {
        Outcome turn = factor->form == FORM_SPARSE
                           ? sparse_turn(worker, factor, steps + done, count - done)
                           : dense_turn(worker, factor, steps + done, count - done, &run_left, phase);
        if (failed(worker)) return smaller(done + turn.applied, count - 1);
        if (turn.stopped) break;
        done += turn.applied;
        run_left -= smaller(run_left, turn.applied);
        note_size(worker, factor_size(factor));
        if (worker->trace && turn.applied)
            trace_add(worker->trace, turn.applied, worker->trace->others + factor_size(factor));
    }
    return done;
}
