/* A factor as its non-zero branches, which may be spread among ranks. */
#include "forms/forms.h"
#include "forms/viewed.h"

static size_t size(const Factor *factor) {
    return factor->sparse.count + factor->share.elsewhere;
}

static View view(const Factor *factor) {
    return sparse_view(&factor->sparse);
}

static bool copy(Worker *worker, Factor *to, const Factor *factor) {
    return share_copy(worker, &to->share, &factor->share, factor->sparse.words) &&
           sparse_copy(worker, &to->sparse, &factor->sparse);
}

static void release(Worker *worker, Factor *factor) {
    sparse_release(worker, &factor->sparse);
    share_release(&factor->share);
    LIST_RELEASE(factor->pending_flips);
}

static bool extend_pending_flips(Worker *worker, Factor *factor) {
    if (!LIST_RESERVE(worker, factor->pending_flips, factor->sparse.words)) return false;
    while (factor->pending_flips.count < factor->sparse.words)
        factor->pending_flips.items[factor->pending_flips.count++] = 0;
    return true;
}

static bool add_position(Worker *worker, Factor *factor, uint32_t position, bool value) {
    Sparse *sparse = &factor->sparse;
    /* Keys grow by a quarter at least, so that a very wide factor is not laid out again for every word. */
    size_t words = words_for(factor->qubits.count);
    if (words > sparse->words && !sparse_resize(worker, sparse, larger(words, sparse->words * 5 / 4)))
        return false;
    if (value && extend_pending_flips(worker, factor)) set_bit(factor->pending_flips.items, position, true);
    return !failed(worker);
}

bool apply_pending_flips(Worker *worker, Factor *factor) {
    if (factor->pending_flips.count && extend_pending_flips(worker, factor))
        sparse_flip(worker, &factor->sparse, factor->pending_flips.items);
    factor->pending_flips.count = 0;
    return !failed(worker);
}

static void flip_unused(const Factor *factor, uint64_t *key) {
    for (size_t position = factor->qubits.count; position % 64; position++)
        key[position / 64] ^= bit_mask(position);
    for (size_t i = 0; i < factor->vacant.count; i++)
        key[factor->vacant.items[i] / 64] ^= bit_mask(factor->vacant.items[i]);
}

/* Unused positions count as found for the while, so that the search ends once every qubit is. */
bool find_varying_branches(Worker *worker, const Factor *factor, uint64_t *varying) {
    double started = seconds_now();
    flip_unused(factor, varying);
    sparse_varying(worker, &factor->sparse, varying);
    flip_unused(factor, varying);
    profile_pass(worker->profile, SQ_PASS_REFORM, started, 0, factor->sparse.count);
    return !failed(worker);
}

static bool shed(Worker *worker, Factor *factor, Place *places) {
    uint64_t *mask = allocate_zeroed(worker, factor->sparse.words, sizeof *mask), ones = 0;
    if (mask && apply_pending_flips(worker, factor) && find_varying_branches(worker, factor, mask)) {
        const uint64_t *values = factor->sparse.pages.items[0]->branches.keys;
        vacate_constants(worker, factor, mask, values, places);
        for (size_t w = 0; w < factor->sparse.words; w++)
            ones |= mask[w] = ~mask[w] & values[w];
    }
    if (ones && !failed(worker)) sparse_flip(worker, &factor->sparse, mask);
    memory_release(mask);
    return !failed(worker);
}

/* How far a pass gets, and how large it leaves the factor, show only afterwards. */
static size_t apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    (void)phase;
    size_t before = size(factor),
           applied = share_apply(worker, &factor->share, &factor->sparse, steps, count);
    if (failed(worker)) return steps->kind == STEP_MIX ? applied : 0;
    double each = SQ_COST_SPARSE_PASS +
                  (steps->kind == STEP_MIX ? SQ_COST_SPARSE_PASS : SQ_COST_SLICED_GATE) * (double)applied;
    for (size_t i = 0; i < applied && steps->kind == STEP_MIX; i++)
        charge(worker, wide_mix_cost(&steps[i]) * (double)before);
    if (applied) worker->meter.step = steps[applied - 1].operand;
    spend(worker, each * (double)larger(before, size(factor)));
    return applied;
}

static bool weigh(Worker *worker, Factor *factor, uint32_t position, double *weights) {
    return spend(worker, SQ_COST_QUERY * (double)size(factor)) &&
           sparse_weigh(worker, &factor->sparse, position, weights) &&
           share_sum(worker, &factor->share, weights, 2);
}

static bool collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    return (!other || share_copy(worker, &other->share, &factor->share, factor->sparse.words)) &&
           sparse_collapse(worker, &factor->sparse, position, outcome, weights,
                           other ? &other->sparse : NULL) &&
           share_recount(worker, &factor->share, &factor->sparse) &&
           (!other || share_recount(worker, &other->share, &other->sparse));
}

static void scale(Worker *worker, Factor *factor, double by) {
    (void)worker;
    for (size_t page = 0; page < factor->sparse.pages.count; page++) {
        Branches *branches = &factor->sparse.pages.items[page]->branches;
        for (size_t i = 0; i < branches->count; i++)
            branches->amplitudes[i] *= by;
    }
}

const Form sparse_form = {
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
    .amplitude = viewed_amplitude,
    .top = viewed_top,
    .expectations = viewed_expectations,
};
