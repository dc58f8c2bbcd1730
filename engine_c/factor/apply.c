/* Applies a list of steps pass by pass, and between passes puts the factor into the form that suits what
 * comes next. A forced method keeps its form. */
#include "factor/apply.h"

#include "factor/factor.h"
#include "factor/reform.h"

enum {
    /* Fewer steps than this cost less than checking whether a vector has thinned out. */
    CHECKED_BATCH = 16,
    /* Mixes on branches that cost about as much as a change of form and a borrowed run. */
    MIXES_AFTER_LONG_RUN = 12,
    GLANCED_BRANCHES = 64,
};

/* What a turn did: the steps that it applied, and whether it then met a reset that found a 1. A turn that
 * only changes the factor's form has neither. */
typedef struct {
    size_t applied;
    bool stopped;
} Progress;

static Progress plain_turn(Worker *worker, Factor *factor, const Step *steps, size_t count,
                           Amplitude *phase) {
    size_t applied = factor->form->apply(worker, factor, steps, count, phase);
    return (Progress){applied, !applied};
}

/* Whether its first few branches already differ in more qubits than any vector has. */
static bool is_plainly_sparse(const Sparse *sparse) {
    const Branches *page = &sparse->pages.items[0]->branches;
    size_t bits = 0;
    for (size_t w = 0; w < page->words; w++) {
        uint64_t differing = 0;
        for (size_t i = 1; i < smaller(page->count, GLANCED_BRANCHES); i++)
            differing |= key_at(page, i)[w] ^ page->keys[w];
        bits += count_bits(differing);
    }
    return bits > MAX_DENSE_BITS;
}

/* How many branches a wide mix looks set to make of each. The thresholds allow for what other steps do. */
static double wide_spread(const Step *step) {
    size_t non_zero = 0;
    for (size_t row = 0; is_wide_mix(step) && !step->literal_count && row < step_rows(step); row++)
        non_zero += !is_zero(step->matrix[row * step_columns(step)]);
    return (double)larger(1, non_zero);
}

/* Cuts the steps after `mixes` mixes, or before a wide one. */
static size_t up_to_mixes(const Step *steps, size_t count, size_t mixes) {
    size_t length = 0;
    while (length < count && (steps[length].kind != STEP_MIX || mixes--) &&
           !(length && is_wide_mix(&steps[length])))
        length++;
    return length;
}

/* Before a mix: either makes the factor dense, or returns how many steps it may take and still not pass the
 * point at which it should be. */
static size_t steps_while_sparse(Worker *worker, Factor *factor, const Step *steps, size_t count) {
    if (factor->mixes_until_dense_check)
        return up_to_mixes(steps, smaller(count, 64), factor->mixes_until_dense_check);
    if (is_plainly_sparse(&factor->sparse)) return count;
    uint64_t *varying = factor_varying(worker, factor);
    if (!varying) return 0;
    for (size_t t = 0; is_wide_mix(steps) && t < steps->target_count; t++)
        set_bit(varying, steps->wires[t], true);
    size_t bits = count_all_bits(varying, factor->sparse.words);
    double filled = fill((double)factor->sparse.count * wide_spread(steps), bits);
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

static Progress sparse_turn(Worker *worker, Factor *factor, const Step *steps, size_t count,
                            Amplitude *phase) {
    if (steps->kind == STEP_MIX) count = steps_while_sparse(worker, factor, steps, count);
    if (!count || failed(worker)) return (Progress){0};
    Progress turn = plain_turn(worker, factor, steps, count, phase);
    if (steps->kind == STEP_MIX)
        factor->mixes_until_dense_check -= smaller(factor->mixes_until_dense_check, turn.applied);
    else if (turn.applied >= tuning(worker)->long_run / 4)
        factor->mixes_until_dense_check = MIXES_AFTER_LONG_RUN;
    return turn;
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
    return run.moves_constant || run.length >= tuning(worker)->long_run;
}

/* How many steps the vector takes before the next decision. A run that they start in is known to stay on it.
 */
static size_t steps_while_dense(const Worker *worker, const Dense *dense, const Step *steps, size_t count) {
    size_t length = 1;
    for (; length < smaller(count, DENSE_BATCH) && is_gate(&steps[length]) &&
           !moves_constant(dense, &steps[length]);
         length++) {
        bool starts_run = steps[length].kind != STEP_MIX && steps[length - 1].kind == STEP_MIX;
        if (starts_run && suits_branches(worker, run_at(dense, steps + length, count - length))) break;
    }
    return length;
}

/* Adds the constants that the steps move to `added`, and returns how many are in it. */
static size_t add_moved_constants(const Dense *dense, const Step *steps, size_t count, uint64_t *added) {
    for (const Step *step = steps; step < steps + count; step++)
        for (size_t t = 0; is_gate(step) && t < step->target_count; t++)
            if (dense->bit_of[step->wires[t]] == CONSTANT) set_bit(added, step->wires[t], true);
    return count_all_bits(added, dense->words);
}

static bool has_fewer_branches(Worker *worker, const Factor *factor, double least) {
    return (double)factor_branch_count(worker, factor, least) < least;
}

static bool fits_as_branches(Worker *worker, const Factor *factor, double margin, double spare_bytes) {
    double branches = (double)factor_branch_count(worker, factor, INFINITY);
    return memory_fits(worker, margin * sparse_bytes(branches, factor->dense.words) + spare_bytes);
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
    if (bits > MAX_DENSE_BITS ||
        !memory_fits(worker, dense_bytes(worker, bits) - dense_bytes(worker, dense->bits)))
        return fits_as_branches(worker, factor, 1, 0);
    double least = ldexp(soon > bits ? KEEP_WIDENING_FROM : WIDEN_FROM, (int)bits) / wide_spread(steps);
    return (length >= tuning(worker)->long_run || has_fewer_branches(worker, factor, least)) &&
           fits_as_branches(worker, factor, 1.25, 0);
}

/* It must stay sparse for a while, or it could turn straight back. */
static Progress leave_vector(Worker *worker, Factor *factor) {
    factor->mixes_until_dense_check = MIXES_AFTER_LONG_RUN;
    become_sparse(worker, factor);
    return (Progress){0};
}

static void thin_out(Worker *worker, Factor *factor) {
    double started = seconds_now();
    bool is_thin = has_fewer_branches(worker, factor, SPARSE_BELOW * (double)factor_size(factor));
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, factor_size(factor));
    if (is_thin && fits_as_branches(worker, factor, 2, 1 << 20)) become_sparse(worker, factor);
}

/* `run_left` counts the steps of a run that has been found to stay on the vector. */
static Progress dense_turn(Worker *worker, Factor *factor, const Step *steps, size_t count, size_t *run_left,
                           Amplitude *phase) {
    Dense *dense = &factor->dense;
    Run run = *run_left ? (Run){0} : run_at(dense, steps, count);
    if (run.length && suits_branches(worker, run)) {
        double each = SQ_COST_SPARSE_PASS + SQ_COST_SLICED_GATE * (double)run.length;
        if (!spend(worker, each * (double)dense_size(dense))) return (Progress){0};
        if (dense_borrow(worker, dense, steps, run.length, phase)) return (Progress){run.length, false};
        if (should_leave_vector(worker, factor, steps, run.length, count))
            return leave_vector(worker, factor);
        if (run.moves_constant) widen_targets(worker, factor, steps, run.length);
    }
    if (run.length) *run_left = run.length;
    if (moves_constant(dense, steps)) {
        /* A mix that takes in a qubit may add few branches, yet it doubles the vector. */
        if (steps->kind == STEP_MIX && should_leave_vector(worker, factor, steps, 1, count))
            return leave_vector(worker, factor);
        widen_targets(worker, factor, steps, 1);
    }
    if (failed(worker)) return (Progress){0};
    Progress turn = plain_turn(worker, factor, steps, steps_while_dense(worker, dense, steps, count), phase);
    if (turn.applied >= CHECKED_BATCH) thin_out(worker, factor);
    return turn;
}

static Progress take_turn(Worker *worker, Factor *factor, const Step *steps, size_t count, size_t *run_left,
                          Amplitude *phase) {
    worker->meter.step = steps->operand;
    if (holds_product(worker) && factor->form == &sparse_form)
        return sparse_turn(worker, factor, steps, count, phase);
    if (holds_product(worker) && factor->form == &dense_form)
        return dense_turn(worker, factor, steps, count, run_left, phase);
    return plain_turn(worker, factor, steps, count, phase);
}

size_t factor_apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    size_t done = 0, run_left = 0;
    apply_pending_flips(worker, factor);
    while (done < count && keep_going(worker)) {
        Progress turn = take_turn(worker, factor, steps + done, count - done, &run_left, phase);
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
