/* A matrix product state: a row of sites, one for each qubit, with a bond between neighbours.
 *
 * Every site is right-canonical, so the states that a bond stands for on its right are orthonormal. Those on
 * its left are not, and each site keeps their overlaps. So a gate, a marginal or an expectation needs only
 * the sites that it spans, gates on different sites can run at once, and reading changes nothing. A bond of
 * 1 is a cut between independent parts, which no sweep need cross.
 *
 * After a failure a chain is fit only for chain_release. */
#pragma once

#include "chain/matrix.h"
#include "platform/list.h"

/* A weight below this share of the state's is rounding residue. */
#define CHAIN_RESIDUE 0x1p-90

typedef struct {
    Matrix
        tensor;  /* a row for each state of the left bond: the right bond's states with a 0, then with a 1 */
    Matrix left; /* a column for each: its part of the state on the left, in an orthonormal basis */
    uint32_t position;
    uint32_t rank; /* sites stand in this order */
} Site;

typedef struct {
    LIST(Site) sites;
    IndexList site_of; /* for each position */
    size_t size;       /* entries in the tensors */
    /* No site outside these has changed since the chain last let go of its constant qubits. */
    size_t first_changed, end_changed;
} Chain;

/* What a path's chains have dropped. */
typedef struct {
    double weight;
    uint64_t cuts; /* that dropped more than residue */
} Discards;

static inline size_t left_bond(const Site *site) {
    return site->tensor.rows;
}

static inline size_t right_bond(const Site *site) {
    return site->tensor.columns / 2;
}

/* The columns of a tensor, or of a product that ends in one, that go with a value of its qubit. */
static inline Matrix half_of(Matrix tensor, bool value) {
    return matrix_columns(tensor, value * tensor.columns / 2, tensor.columns / 2);
}

/* The share of the state's weight that each of the next `cuts` cuts may drop. */
double droppable_share(const Worker *worker, const Discards *discards, size_t cuts);
void note_discards(Worker *worker, Discards *discards, Discards more);
/* Dropping weight leaves the overlaps a little out of date. This is how far that may move a weight. */
double weight_doubt(const Worker *worker);
/* Turns the weights of all the outcomes into probabilities, unless they add up to something further from 1
 * than that explains. */
void correct_weights(const Worker *worker, double *weights, size_t count);

void chain_release(Chain *chain);
bool chain_copy(Worker *worker, Chain *copy, const Chain *chain);

/* Takes in a qubit that is in the state `amplitudes`. */
bool chain_add_qubit(Worker *worker, Chain *chain, uint32_t position, uint32_t rank,
                     const Amplitude *amplitudes);
/* Takes in the sites of another chain, whose position i becomes positions[i]. */
bool chain_merge(Worker *worker, Chain *chain, const Chain *other, const uint32_t *positions);

typedef void Freed(void *context, uint32_t position, bool value);

/* Removes the sites whose qubits are constant. If that is all of them, it multiplies `phase` by what is left.
 */
bool chain_shed(Worker *worker, Chain *chain, Discards *discards, Amplitude *phase, Freed *freed,
                void *context);

/* After a change to these sites. */
void chain_note_change(Chain *chain, size_t first, size_t end);
void chain_recount(Chain *chain);

/* The weights of a site's two values. */
bool site_weigh(Worker *worker, const Site *site, double *weights);
