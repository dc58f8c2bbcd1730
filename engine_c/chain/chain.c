#include "chain/chain.h"

enum {
    /* The number of cuts is not known beforehand. So cut k may drop one part in k + this of what the
     * tolerance has left, which never uses it up. */
    FIRST_SHARE = 1024,
};

double droppable_share(const Worker *worker, const Discards *discards, size_t cuts) {
    double left = fmax(0, worker->engine->options.tolerance - discards->weight);
    return left / (double)(FIRST_SHARE + discards->cuts + cuts);
}

void note_discards(Worker *worker, Discards *discards, Discards more) {
    discards->weight += more.weight;
    discards->cuts += more.cuts;
    _Atomic double *most = &worker->engine->discarded_weight;
    double seen = atomic_load(most);
    while (seen < discards->weight && !atomic_compare_exchange_weak(most, &seen, discards->weight)) {
    }
}

double weight_doubt(const Worker *worker) {
    return 4 * sqrt(worker->engine->options.tolerance);
}

void correct_weights(const Worker *worker, double *weights, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += weights[i];
    for (size_t i = 0; i < count && fabs(total - 1) <= weight_doubt(worker); i++)
        weights[i] /= total;
}

void chain_release(Chain *chain) {
    for (Site *site = chain->sites.items; site < chain->sites.items + chain->sites.count; site++) {
        matrix_release(&site->tensor);
        matrix_release(&site->left);
    }
    LIST_RELEASE(chain->sites);
    LIST_RELEASE(chain->site_of);
    *chain = (Chain){0};
}

bool chain_copy(Worker *worker, Chain *copy, const Chain *chain) {
    *copy = (Chain){
        .size = chain->size, .first_changed = chain->first_changed, .end_changed = chain->end_changed};
    if (!LIST_RESERVE(worker, copy->sites, chain->sites.count) ||
        !LIST_RESERVE(worker, copy->site_of, chain->site_of.capacity))
        return false;
    for (uint32_t at = 0; at < chain->sites.count; at++) {
        Site site = chain->sites.items[at];
        site.tensor = matrix_copy(worker, site.tensor);
        site.left = matrix_copy(worker, site.left);
        copy->sites.items[copy->sites.count++] = site;
        copy->site_of.items[site.position] = at;
    }
    copy->site_of.count = chain->site_of.count;
    return !failed(worker);
}

void chain_note_change(Chain *chain, size_t first, size_t end) {
    chain->first_changed = chain->end_changed ? smaller(chain->first_changed, first) : first;
    chain->end_changed = larger(chain->end_changed, end);
}

void chain_recount(Chain *chain) {
    chain->size = 0;
    for (uint32_t at = 0; at < chain->sites.count; at++) {
        const Site *site = &chain->sites.items[at];
        chain->size += site->tensor.rows * site->tensor.columns;
        chain->site_of.items[site->position] = at;
    }
}

bool site_weigh(Worker *worker, const Site *site, double *weights) {
    Matrix whole = matrix_product(worker, site->left, site->tensor);
    if (failed(worker)) {
        matrix_release(&whole);
        return false;
    }
    for (int value = 0; value < 2; value++)
        weights[value] = matrix_weight(half_of(whole, value));
    matrix_release(&whole);
    correct_weights(worker, weights, 2);
    return true;
}
