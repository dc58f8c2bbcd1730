/* Joining chains. Their sites are interleaved by rank, and each carries the other chain's bond along. */
#include <string.h>

#include "chain/chain.h"

static const Amplitude one = {1, 0};

/* The left bond of a site, or the bond after the last. */
static Matrix bond_before(const Chain *chain, size_t at) {
    return at < chain->sites.count ? chain->sites.items[at].left : (Matrix){(Amplitude *)&one, 1, 1, 1};
}

static Matrix kronecker(Worker *worker, Matrix outer, Matrix inner) {
    Matrix product = matrix_create(worker, outer.rows * inner.rows, outer.columns * inner.columns);
    for (size_t row = 0; row < product.rows; row++) {
        Amplitude *to = matrix_row(product, row);
        for (size_t a = 0; a < outer.columns; a++)
            for (size_t b = 0; b < inner.columns; b++)
                *to++ =
                    multiply(matrix_row(outer, row / inner.rows)[a], matrix_row(inner, row % inner.rows)[b]);
    }
    return product;
}

/* The tensor beside a bond that passes it by. The product's bonds have the first chain's state outermost. */
static Matrix beside_bond(Worker *worker, const Site *site, size_t passing, bool is_first) {
    size_t rows = left_bond(site), columns = right_bond(site);
    Matrix wide = matrix_create(worker, rows * passing, 2 * columns * passing);
    if (failed(worker)) return wide;
    memset(wide.entries, 0, wide.rows * wide.columns * sizeof(Amplitude));
    for (int value = 0; value < 2; value++) {
        Matrix from = half_of(site->tensor, value), to = half_of(wide, value);
        for (size_t p = 0; p < passing; p++)
            for (size_t a = 0; a < rows; a++)
                for (size_t b = 0; b < columns; b++)
                    matrix_row(to, is_first ? a * passing + p
                                            : p * rows + a)[is_first ? b * passing + p : p * columns + b] =
                        matrix_row(from, a)[b];
    }
    return wide;
}

typedef struct {
    const Chain *chains[2];
    size_t next[2];
} Zipper;

static int next_side(const Zipper *zipper) {
    for (int side = 0; side < 2; side++)
        if (zipper->next[side] == zipper->chains[side]->sites.count) return !side;
    return zipper->chains[1]->sites.items[zipper->next[1]].rank <
           zipper->chains[0]->sites.items[zipper->next[0]].rank;
}

static double merged_bytes(Zipper zipper, size_t count) {
    double entries = 0;
    while (count--) {
        int side = next_side(&zipper);
        const Site *site = &zipper.chains[side]->sites.items[zipper.next[side]++];
        double passing = (double)bond_before(zipper.chains[!side], zipper.next[!side]).columns;
        if (side || passing > 1)
            entries += 3 * passing * passing * (double)(left_bond(site) * right_bond(site));
    }
    return entries * sizeof(Amplitude);
}

static bool index_positions(Worker *worker, Chain *chain, const Chain *other, const uint32_t *positions) {
    size_t count = chain->site_of.count;
    for (size_t at = 0; at < other->sites.count; at++)
        count = larger(count, positions[other->sites.items[at].position] + 1);
    if (!LIST_RESERVE(worker, chain->site_of, count)) return false;
    chain->site_of.count = count;
    return true;
}

bool chain_merge(Worker *worker, Chain *chain, const Chain *other, const uint32_t *positions) {
    size_t count = chain->sites.count + other->sites.count;
    Zipper zipper = {{chain, other}, {0, 0}};
    double bytes = merged_bytes(zipper, count);
    if (!memory_fits(worker, bytes)) return refuse(worker, bytes, count);
    Chain merged = {0};
    if (!spend(worker, SQ_COST_FRESH_BYTE * (bytes + (double)(count * sizeof(Site)))) ||
        !index_positions(worker, chain, other, positions) || !LIST_RESERVE(worker, merged.sites, count))
        return false;
    while (merged.sites.count < count && !failed(worker)) {
        int side = next_side(&zipper);
        Matrix lefts[2] = {bond_before(chain, zipper.next[0]), bond_before(other, zipper.next[1])};
        size_t at = zipper.next[side]++, passing = lefts[!side].columns;
        Site site = zipper.chains[side]->sites.items[at];
        if (side || (at >= chain->first_changed && at < chain->end_changed))
            chain_note_change(&merged, merged.sites.count, merged.sites.count + 1);
        if (side) site.position = positions[site.position];
        if (side || passing > 1) {
            site.tensor = beside_bond(worker, &site, passing, !side);
            site.left = kronecker(worker, lefts[0], lefts[1]);
        } else {
            chain->sites.items[at] = (Site){0};
        }
        merged.sites.items[merged.sites.count++] = site;
    }
    merged.site_of = chain->site_of;
    chain->site_of = (IndexList){0};
    chain_release(chain);
    *chain = merged;
    chain_recount(chain);
    return !failed(worker);
}

bool chain_add_qubit(Worker *worker, Chain *chain, uint32_t position, uint32_t rank,
                     const Amplitude *amplitudes) {
    Site site = {{(Amplitude *)amplitudes, 1, 2, 2}, {(Amplitude *)&one, 1, 1, 1}, 0, rank};
    return chain_merge(worker, chain, &(Chain){.sites = {&site, 1, 1}}, &position);
}
