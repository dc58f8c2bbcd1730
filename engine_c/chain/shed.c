/* Letting go of the qubits that have become constant. */
#include "chain/chain.h"

/* One row of the left bond usually shows both values, and saves weighing them all. */
static bool plainly_varies(Worker *worker, const Site *site, double droppable) {
    Matrix glance = matrix_product(worker, matrix_rows(site->left, 0, 1), site->tensor);
    bool varies = failed(worker) ||
                  fmin(matrix_weight(half_of(glance, 0)), matrix_weight(half_of(glance, 1))) > droppable;
    matrix_release(&glance);
    return varies;
}

static bool is_constant(Worker *worker, const Site *site, Discards *discards, bool *value) {
    double droppable = fmax(CHAIN_RESIDUE, droppable_share(worker, discards, 1)), weights[2];
    if (plainly_varies(worker, site, droppable) || !site_weigh(worker, site, weights)) return false;
    *value = weights[1] > weights[0];
    if (!(weights[!*value] <= droppable)) return false;
    note_discards(worker, discards, (Discards){weights[!*value], weights[!*value] > CHAIN_RESIDUE});
    return true;
}

/* A constant site is a plain matrix, which a neighbour takes in. */
static void hand_over(Worker *worker, Matrix matrix, Site *before, Site *after, Amplitude *phase) {
    if (before) {
        Matrix product = matrix_product(worker, matrix_reshaped(before->tensor, matrix.rows), matrix);
        matrix_replace(&before->tensor, matrix_reshaped(product, 2 * matrix.columns));
    } else if (after) {
        matrix_replace(&after->tensor, matrix_product(worker, matrix, after->tensor));
        matrix_replace(&after->left, matrix_create(worker, 1, 1));
        if (failed(worker)) return;
        after->left.entries[0] = AMPLITUDE_ONE;
        matrix_scale(after->tensor, 1 / sqrt(matrix_weight(after->tensor)));
    } else {
        *phase = unit(multiply(*phase, matrix.entries[0]));
    }
}

bool chain_shed(Worker *worker, Chain *chain, Discards *discards, Amplitude *phase, Freed *freed,
                void *context) {
    if (!chain->end_changed) return true;
    Site *sites = chain->sites.items, *end = sites + chain->sites.count, *kept = sites + chain->first_changed;
    for (Site *site = kept; site < end; site++) {
        bool value, changed = site < sites + chain->end_changed;
        if (!changed && kept == site) {
            kept = end;
            break;
        }
        if (changed && !failed(worker) && is_constant(worker, site, discards, &value)) {
            hand_over(worker, half_of(site->tensor, value), kept > sites ? kept - 1 : NULL,
                      site + 1 < end ? site + 1 : NULL, phase);
            freed(context, site->position, value);
            matrix_release(&site->tensor);
            matrix_release(&site->left);
        } else {
            *kept++ = *site;
        }
    }
    chain->sites.count = (size_t)(kept - sites);
    chain->first_changed = chain->end_changed = 0;
    if (kept != end) chain_recount(chain);
    return !failed(worker);
}
