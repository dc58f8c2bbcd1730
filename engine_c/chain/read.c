#include "chain/read.h"

#include "chain/descend.h"

/* Amplitudes under 1e-11, of prefixes and so of all their branches, are not listed. */
#define LEAST_LISTED 1e-11

/* Overlaps are probabilities and not amplitudes, so this share of their trace may be rounding. */
#define OVERLAP_RESIDUE 0x1p-48

enum {
    TRIAL_SHOTS = 64,
};

bool chain_weight(Worker *worker, const Chain *chain, double *total) {
    double weights[2] = {1, 0};
    for (size_t at = 0; at < chain->sites.count && isfinite(weights[1]); at++)
        weights[1] = matrix_weight(chain->sites.items[at].tensor);
    if (isfinite(weights[1])) site_weigh(worker, chain->sites.items, weights);
    *total = weights[0] + weights[1];
    return spend(worker, SQ_COST_QUERY * (double)chain->size);
}

bool chain_amplitude(Worker *worker, const Chain *chain, const uint64_t *key, Amplitude *amplitude) {
    const Site *site = chain->sites.items;
    Matrix row = matrix_copy(worker, half_of(site->tensor, get_bit(key, site->position)));
    while (++site < chain->sites.items + chain->sites.count)
        matrix_replace(&row,
                       matrix_product(worker, row, half_of(site->tensor, get_bit(key, site->position))));
    if (!failed(worker)) *amplitude = row.entries[0];
    matrix_release(&row);
    return spend(worker, SQ_COST_QUERY * (double)chain->size) && !failed(worker);
}

static Local pauli_at(const Pauli *product, uint32_t position) {
    bool signs = get_bit(product->signs, position);
    if (!get_bit(product->flips, position)) return local_phase(true, (Amplitude){signs ? -1 : 1, 0});
    return signs ? (Local){{{0, 0}, {0, -1}, {0, 1}, {0, 0}}} : LOCAL_X;
}

static bool is_acted_on(const Pauli *product, const Site *site) {
    return get_bit(product->flips, site->position) || get_bit(product->signs, site->position);
}

/* Entry (a, b) of `overlaps` is that of a bond's state a with its state b after the product so far. */
static void pass_site(Worker *worker, Matrix *overlaps, const Site *site, Local pauli) {
    size_t bond = right_bond(site);
    spend(worker, SQ_COST_CHAIN_CUT + SQ_COST_CHAIN_PRODUCT * (double)(left_bond(site) * bond * bond));
    Matrix kets = matrix_product(worker, *overlaps, site->tensor);
    if (!failed(worker)) matrix_turn(half_of(kets, 0), half_of(kets, 1), &pauli);
    Matrix bras = matrix_adjoint(worker, matrix_reshaped(site->tensor, bond));
    matrix_replace(overlaps, matrix_product(worker, bras, matrix_reshaped(kets, bond)));
    matrix_release(&kets);
    matrix_release(&bras);
}

static Matrix left_overlaps(Worker *worker, const Site *site) {
    Matrix overlaps = matrix_adjoint(worker, site->left);
    matrix_replace(&overlaps, matrix_product(worker, overlaps, site->left));
    return overlaps;
}

static double trace_of(Matrix overlaps) {
    double trace = 0;
    for (size_t i = 0; i < overlaps.rows; i++)
        trace += matrix_row(overlaps, i)[i][0];
    return trace;
}

bool chain_expectation(Worker *worker, const Chain *chain, Pauli *product) {
    const Site *first = chain->sites.items, *end = first + chain->sites.count;
    while (first < end && !is_acted_on(product, first))
        first++;
    if (first == end) return chain_weight(worker, chain, &product->value);
    while (!is_acted_on(product, end - 1))
        end--;
    Matrix overlaps = left_overlaps(worker, first);
    for (const Site *site = first; site < end && keep_going(worker); site++)
        pass_site(worker, &overlaps, site, pauli_at(product, site->position));
    product->value = failed(worker) ? 0 : trace_of(overlaps);
    matrix_release(&overlaps);
    return !failed(worker);
}

typedef struct {
    Random *random;
    Sampled *sampled;
    void *context;
} Drawing;

static void split_shots(void *context, Prefix prefix, const double *probabilities, Prefix *children) {
    uint64_t ones =
        portion_split(((Drawing *)context)->random, prefix.shots, probabilities[0], probabilities[1]);
    children[0] = (Prefix){.shots = prefix.shots - ones};
    children[1] = (Prefix){.shots = ones};
}

static void report_shots(void *context, const uint64_t *key, Prefix prefix, Amplitude phase) {
    (void)phase;
    const Drawing *drawing = context;
    drawing->sampled(drawing->context, key, prefix.shots);
}

bool chain_sample(Worker *worker, const Chain *chain, size_t sites, uint64_t shots, Random *random,
                  Sampled *sampled, void *context) {
    Descent descent = {sites, chain_words(chain), split_shots, report_shots,
                       &(Drawing){random, sampled, context}};
    return chain_descend(worker, chain, &descent, (Prefix){.shots = shots});
}

/* The shots that have had the same values up to a wanted site, and that site's value. */
typedef struct {
    const Site *site;
    bool value;
    uint64_t shots;
    Matrix overlaps; /* after the site */
} Fork;

typedef LIST(Fork) Forks;

static void fork_at(Worker *worker, const Site *site, Matrix overlaps, uint64_t shots, Forks *forks) {
    Matrix parts[2];
    double weights[2];
    for (int value = 0; value < 2; value++) {
        parts[value] = matrix_copy(worker, overlaps);
        pass_site(worker, &parts[value], site, local_phase(!value, AMPLITUDE_ZERO));
        weights[value] = failed(worker) ? 0 : trace_of(parts[value]);
    }
    for (int value = 0; value < 2; value++)
        if (weights[value] < OVERLAP_RESIDUE * weights[!value]) weights[value] = 0;
    uint64_t ones = portion_split(NULL, shots, weights[0], weights[1]);
    for (int value = 0; value < 2; value++) {
        Fork fork = {site, value, value ? ones : shots - ones, parts[value]};
        if (!fork.shots || !LIST_PUSH(worker, *forks, fork)) matrix_release(&parts[value]);
    }
}

static const Site *next_wanted(const Site *site, const Site *end, const uint64_t *wanted) {
    while (site < end && !get_bit(wanted, site->position))
        site++;
    return site;
}

bool chain_portion(Worker *worker, const Chain *chain, const uint64_t *wanted, uint64_t shots,
                   Sampled *sampled, void *context) {
    const Site *end = chain->sites.items + chain->sites.count;
    const Site *first = next_wanted(chain->sites.items, end, wanted);
    uint64_t *key = allocate_zeroed(worker, chain_words(chain), sizeof *key);
    Forks forks = {0};
    Matrix overlaps = left_overlaps(worker, first);
    fork_at(worker, first, overlaps, shots, &forks);
    while (forks.count && keep_going(worker)) {
        Fork fork = forks.items[--forks.count];
        const Site *next = next_wanted(fork.site + 1, end, wanted);
        matrix_replace(&overlaps, fork.overlaps);
        set_bit(key, fork.site->position, fork.value);
        if (next == end) {
            sampled(context, key, fork.shots);
            continue;
        }
        for (const Site *site = fork.site + 1; site < next && keep_going(worker); site++)
            pass_site(worker, &overlaps, site, local_phase(true, AMPLITUDE_ONE));
        fork_at(worker, next, overlaps, fork.shots, &forks);
    }
    while (forks.count)
        matrix_release(&forks.items[--forks.count].overlaps);
    LIST_RELEASE(forks);
    matrix_release(&overlaps);
    memory_release(key);
    return !failed(worker);
}

typedef struct {
    Worker *worker;
    PageList *pages;
    size_t words;
    Random random;
    double modulus;  /* of the heaviest branch that was drawn */
    double branches; /* that have been paid for, by an estimate from those */
    double dropped;
} Listing;

static void follow_shots(void *context, Prefix prefix, const double *probabilities, Prefix *children) {
    split_shots(&(Drawing){.random = &((Listing *)context)->random}, prefix, probabilities, children);
    for (int value = 0; value < 2; value++)
        children[value].modulus = prefix.modulus * sqrt(probabilities[value]);
}

static void note_modulus(void *context, const uint64_t *key, Prefix prefix, Amplitude phase) {
    (void)key, (void)phase;
    Listing *listing = context;
    listing->modulus = fmax(listing->modulus, prefix.modulus);
    listing->branches += (double)prefix.shots / TRIAL_SHOTS / (prefix.modulus * prefix.modulus);
}

static void follow_both(void *context, Prefix prefix, const double *probabilities, Prefix *children) {
    for (int value = 0; value < 2; value++) {
        double modulus = prefix.modulus * sqrt(probabilities[value]);
        children[value] = (Prefix){modulus >= LEAST_LISTED, modulus};
        if (!children[value].shots) ((Listing *)context)->dropped += modulus * modulus;
    }
}

static void list_branch(void *context, const uint64_t *key, Prefix prefix, Amplitude phase) {
    Listing *listing = context;
    if (--listing->branches < 0 && !spend(listing->worker, SQ_COST_DRAW)) return;
    Amplitude amplitude = phase * prefix.modulus;
    pages_write(listing->worker, listing->pages, &(Branches){(uint64_t *)key, &amplitude, 1, listing->words},
                0);
}

/* If even the heaviest of some branches drawn at random is very light, there are too many to list. */
bool chain_list(Worker *worker, const Chain *chain, Discards *discards, PageList *pages) {
    Listing listing = {.worker = worker, .pages = pages, .words = chain_words(chain)};
    Descent descent = {chain->sites.count, listing.words, follow_shots, note_modulus, &listing};
    if (!chain_descend(worker, chain, &descent, (Prefix){TRIAL_SHOTS, 1})) return false;
    double bytes = (double)(sizeof(Amplitude) + listing.words * sizeof(uint64_t)) / pow(listing.modulus, 2);
    if (!memory_fits(worker, bytes)) return refuse(worker, fmin(bytes, 0x1p1000), chain->sites.count);
    /* Counted beforehand, or a rival would look nearly done all the while. */
    if (!spend(worker, SQ_COST_DRAW * listing.branches)) return false;
    descent.split = follow_both;
    descent.reach = list_branch;
    chain_descend(worker, chain, &descent, (Prefix){1, 1});
    note_discards(worker, discards, (Discards){listing.dropped, 0});
    return !failed(worker);
}
