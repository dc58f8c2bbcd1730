/* A factor of a few qubits, as a plain array. It has no vacant positions. */
#include "forms/forms.h"
#include "forms/viewed.h"

static size_t size(const Factor *factor) {
    return factor->small.non_zero;
}

static View view(const Factor *factor) {
    return small_view(&factor->small);
}

static bool copy(Worker *worker, Factor *to, const Factor *factor) {
    return small_multiply(worker, &to->small, &factor->small);
}

/* The array stays with the factor, for reuse. */
static void release(Worker *worker, Factor *factor) {
    (void)worker, (void)factor;
}

static bool add_position(Worker *worker, Factor *factor, uint32_t position, bool value) {
    (void)position;
    return small_widen(worker, &factor->small, value);
}

static bool shed(Worker *worker, Factor *factor, Place *places) {
    (void)worker;
    uint32_t kept = 0;
    for (size_t position = 0; position < factor->qubits.count; position++) {
        uint32_t qubit = factor->qubits.items[position];
        if (qubit == factor->measured_qubit) {
            places[qubit].factor = NO_FACTOR;
            places[qubit].position = factor->measured_value;
        } else {
            factor->qubits.items[places[qubit].position = kept++] = qubit;
        }
    }
    factor->qubits.count = kept;
    factor->measured_qubit = VACANT;
    return true;
}

static bool weigh(Worker *worker, Factor *factor, uint32_t position, double *weights) {
    (void)worker;
    small_weigh(&factor->small, position, weights);
    return true;
}

static bool keep_side(Worker *worker, Factor *side, const Factor *factor, uint32_t position, bool value,
                      const double *weights) {
    side->measured_qubit = factor->qubits.items[position];
    side->measured_value = value;
    return small_collapse(worker, &side->small, &factor->small, position, value, 1 / sqrt(weights[value]));
}

static bool collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    return (!other || keep_side(worker, other, factor, position, !outcome, weights)) &&
           keep_side(worker, factor, factor, position, outcome, weights);
}

static void scale(Worker *worker, Factor *factor, double by) {
    (void)worker;
    for (size_t i = 0; i < (size_t)1 << factor->small.bits; i++)
        factor->small.amplitudes[i] *= by;
}

/* At once, since the factor may next join a chain, which must be normalised. */
static void recover_from_damping(Worker *worker, Factor *factor) {
    double weights[2];
    small_weigh(&factor->small, 0, weights);
    scale(worker, factor, 1 / sqrt(weights[0] + weights[1]));
    small_recount(&factor->small);
}

static size_t apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    (void)count, (void)phase;
    small_apply(&factor->small, steps);
    if (is_damping(steps)) recover_from_damping(worker, factor);
    worker->profile->passes[SQ_PASS_SMALL].gates++;
    spend(worker, (SQ_COST_SMALL_GATE + wide_mix_cost(steps)) * (double)factor->small.non_zero);
    return 1;
}

const Form small_form = {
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
    .amplitude = viewed_amplitude,
    .top = viewed_top,
    .expectations = viewed_expectations,
};
