/* A factor as a matrix product state. It has no view: it is made sparse before its branches are read. */
#include "chain/apply.h"
#include "chain/read.h"
#include "forms/forms.h"

enum {
    BATCH_STEPS = 4096,
};

static size_t size(const Factor *factor) {
    return factor->chain.size;
}

static size_t words(const Factor *factor) {
    return words_for(factor->qubits.count);
}

static bool copy(Worker *worker, Factor *to, const Factor *factor) {
    return chain_copy(worker, &to->chain, &factor->chain);
}

static void release(Worker *worker, Factor *factor) {
    (void)worker;
    chain_release(&factor->chain);
}

static bool add_position(Worker *worker, Factor *factor, uint32_t position, bool value) {
    Amplitude amplitudes[2] = {{!value, 0}, {value, 0}};
    return chain_add_qubit(worker, &factor->chain, position, factor->qubits.items[position], amplitudes);
}

typedef struct {
    Factor *factor;
    Place *places;
} Shedding;

static void free_qubit(void *context, uint32_t position, bool value) {
    Shedding *shedding = context;
    vacate(shedding->factor, position, value, shedding->places);
}

static bool shed(Worker *worker, Factor *factor, Place *places) {
    return LIST_RESERVE(worker, factor->vacant, factor->qubits.count) &&
           chain_shed(worker, &factor->chain, factor->discards, factor->small.amplitudes, free_qubit,
                      &(Shedding){factor, places});
}

static bool weigh_site(Worker *worker, const Factor *factor, uint32_t position, double *weights) {
    const Site *site = &factor->chain.sites.items[factor->chain.site_of.items[position]];
    double products = (double)(left_bond(site) * left_bond(site) * right_bond(site));
    if (!spend(worker, SQ_COST_CHAIN_ENTRY + SQ_COST_CHAIN_PRODUCT * products) ||
        !site_weigh(worker, site, weights))
        return false;
    for (int value = 0; value < 2; value++)
        if (weights[value] <= CHAIN_RESIDUE) weights[value] = 0;
    return true;
}

/* A collapse is not metered, and a chain's costs far more than its size shows, so it is paid for here. */
static bool weigh(Worker *worker, Factor *factor, uint32_t position, double *weights) {
    return weigh_site(worker, factor, position, weights) &&
           (weights[0] == 0 || weights[1] == 0 ||
            (chain_confirm_weights(worker, &factor->chain, position, weights) &&
             spend(worker, 2 * chain_collapse_cost(&factor->chain, position))));
}

static bool shares_sweeps(const Step *step) {
    return is_gate(step) && step_width(step) && !is_damping(step);
}

static size_t apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase) {
    double weights[2], started = seconds_now();
    if (!step_width(steps)) { /* a phase whose qubits are all in basis states */
        *phase = multiply(*phase, steps->matrix[0]);
        return 1;
    }
    if (steps->kind == STEP_RESET)
        return weigh_site(worker, factor, steps->wires[0], weights) && weights[1] == 0;
    size_t length = 1, before = size(factor);
    if (!is_damping(steps)) {
        while (length < smaller(count, BATCH_STEPS) && shares_sweeps(&steps[length]))
            length++;
        chain_apply(worker, &factor->chain, factor->discards, steps, length);
    } else if (spend(worker, chain_collapse_cost(&factor->chain, step_qubit(steps, 0)))) {
        chain_damp(worker, &factor->chain, factor->discards, steps->wires, steps->literal_count,
                   steps->matrix[0][0]);
    }
    profile_pass(worker->profile, SQ_PASS_CHAIN, started, length, before);
    return failed(worker) ? 0 : length;
}

static bool collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other) {
    (void)weights;
    uint32_t kept = literal_of(position, outcome), dropped = literal_of(position, !outcome);
    return (!other || (copy(worker, other, factor) &&
                       chain_damp(worker, &other->chain, other->discards, &kept, 1, 0))) &&
           chain_damp(worker, &factor->chain, factor->discards, &dropped, 1, 0);
}

static bool verify(Worker *worker, const Factor *factor, size_t *branches) {
    double total;
    *branches = 0;
    return chain_weight(worker, &factor->chain, &total) && check_norm(worker, total);
}

static bool portion_wanted(Worker *worker, const Factor *factor, const Draw *draw) {
    uint64_t *wanted = allocate_zeroed(worker, words(factor), sizeof *wanted);
    for (size_t i = 0; wanted && i < draw->wanted_count; i++)
        set_bit(wanted, draw->wanted[i], true);
    for (uint64_t shots; (shots = draw->next_group(draw->context));)
        chain_portion(worker, &factor->chain, wanted, shots, draw->sampled, draw->context);
    memory_release(wanted);
    return !failed(worker);
}

static bool sample(Worker *worker, const Factor *factor, Draw *draw) {
    size_t branches, sites = 0;
    if (!verify(worker, factor, &branches)) return false;
    for (size_t i = 0; i < draw->wanted_count; i++)
        sites = larger(sites, factor->chain.site_of.items[draw->wanted[i]] + 1);
    if (!draw->random && draw->wanted_count < sites) return portion_wanted(worker, factor, draw);
    draw->repeats = draw->wanted_count < sites;
    for (uint64_t shots; (shots = draw->next_group(draw->context));)
        chain_sample(worker, &factor->chain, sites, shots, draw->random, draw->sampled, draw->context);
    return !failed(worker);
}

static bool marginals(Worker *worker, const Factor *factor, double *probabilities) {
    double weights[2];
    for (uint32_t position = 0; position < factor->qubits.count && keep_going(worker); position++)
        if (factor->qubits.items[position] != VACANT && weigh_site(worker, factor, position, weights))
            probabilities[position] = weights[1];
    return !failed(worker);
}

static bool amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *found) {
    return chain_amplitude(worker, &factor->chain, key, found);
}

static bool expectations(Worker *worker, Factor *factor, Pauli *products, size_t count) {
    for (size_t i = 0; i < count && !failed(worker); i++)
        chain_expectation(worker, &factor->chain, &products[i]);
    return !failed(worker);
}

const Form chain_form = {
    .is_large = true,
    .size = size,
    .words = words,
    .copy = copy,
    .release = release,
    .add_position = add_position,
    .shed = shed,
    .apply = apply,
    .weigh = weigh,
    .collapse = collapse,
    .verify = verify,
    .sample = sample,
    .marginals = marginals,
    .amplitude = amplitude,
    .expectations = expectations,
};
