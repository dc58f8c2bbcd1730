/* A factor as a vector over the positions that vary. */
#include <string.h>

#include "dense/fusion.h"
#include "forms/forms.h"
#include "forms/viewed.h"

static size_t size(const Factor *factor) {
    return dense_size(&factor->dense);
}

static View view(const Factor *factor) {
    return dense_view(&factor->dense);
}

static bool copy(Worker *worker, Factor *to, const Factor *factor) {
    return dense_copy(worker, &to->dense, &factor->dense);
}

static void release(Worker *worker, Factor *factor) {
    (void)worker;
    dense_release(&factor->dense);
}

static bool add_position(Worker *worker, Factor *factor, uint32_t position, bool value) {
    if (!dense_resize_keys(worker, &factor->dense, words_for(factor->qubits.count))) return false;
    set_bit(factor->dense.base, position, value);
    return true;
}

static bool shed(Worker *worker, Factor *factor, Place *places) {
    Dense *dense = &factor->dense;
    uint64_t *varying = allocate_zeroed(worker, dense->words, sizeof *varying);
    if (!varying) return false;
    dense_varying(dense, varying);
    vacate_constants(worker, factor, varying, dense->base, places);
    memset(dense->base, 0, dense->words * sizeof *dense->base);
    memory_release(varying);
    return !failed(worker);
}

bool widen_targets(Worker *worker, Factor *factor, const Step *steps, size_t count) {
    Dense *dense = &factor->dense;
    double started = profile_clock(worker->profile);
    for (const Step *step = steps; step < steps + count; step++)
        for (size_t t = 0; is_gate(step) && t < step->target_count && !failed(worker); t++)
            if (dense->bit_of[step->wires[t]] == CONSTANT &&
                spend(worker, 2 * SQ_COST_FRESH_BYTE * dense_bytes(worker, dense->bits)))
                dense_widen(worker, dense, step->wires[t]);
    profile_outer_pass(worker->profile, SQ_PASS_MERGE, started, dense_size(dense));
    return !failed(worker);
}

static bool weigh(Worker *worker, Factor *factor, uint32_t position, double *weights) {
    return spend(worker, SQ_COST_DENSE_PASS * (double)size(factor)) &&
           dense_weigh(worker, &factor->dense, position, weights);
}

/* On a vector much smaller than a block, fusing costs more than it saves. */
static bool apply_gates(Worker *worker, Dense *dense, Steps steps, Amplitude *phase) {
    StepList fused = {0};
    Arena arena = {0};
    if (steps.count > 1 && dense_bytes(worker, dense->bits + 2) >= (double)tuning(worker)->block_bytes) {
        fuse_for_vector(dense, steps, &(Emitter){worker, &arena, &fused, NO_RECORD, phase});
        steps = (Steps){fused.items, fused.count};
    }
    if (!failed(worker)) dense_apply(worker, dense, steps.items, steps.count, phase);
    LIST_RELEASE(fused);
    arena_release(&arena);
    return !failed(worker);
}

static size_t apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    Dense *dense = &factor->dense;
    if (steps->kind == STEP_RESET) {
        double weights[2], started = seconds_now();
        bool zero = weigh(worker, factor, steps->wires[0], weights) && weights[1] == 0;
        profile_pass(worker->profile, SQ_PASS_MEASURE, started, 0, size(factor));
        return zero;
    }
    if (moves_constant(dense, steps) && !widen_targets(worker, factor, steps, 1)) return 0;
    size_t length = 1;
    while (length < smaller(count, DENSE_BATCH) && is_gate(&steps[length]) &&
           !moves_constant(dense, &steps[length]))
        length++;
    worker->meter.step = steps[length - 1].operand;
    double each = SQ_COST_DENSE_PASS + SQ_COST_DENSE_GATE * (double)length;
    return spend(worker, each * (double)size(factor)) &&
                   apply_gates(worker, dense, (Steps){steps, length}, phase)
               ? length
               : 0;
}

static bool collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    return dense_collapse(worker, &factor->dense, position, outcome, weights, other ? &other->dense : NULL);
}

static bool amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *found) {
    *found = dense_amplitude(worker, &factor->dense, key);
    return true;
}

static void scale(Worker *worker, Factor *factor, double by) {
    dense_multiply(worker, &factor->dense, NULL, 0, &(Amplitude){by, 0});
}

const Form dense_form = {
    .is_large = true,
    .size = size,
    .words = viewed_words,
    .view = view,
    .copy = copy,
    .release = release,
    .add_position = add_position,
    .shed = shed,
    .apply = apply,
    .scale = scale,
    .weigh = weigh,
    .collapse = collapse,
    .verify = viewed_verify,
    .sample = viewed_sample,
    .marginals = viewed_marginals,
    .amplitude = amplitude,
    .top = viewed_top,
    .expectations = viewed_expectations,
};
