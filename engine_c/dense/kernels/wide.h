/* A large matrix, with one group of entries in each lane. */

enum {
    WIDE_ROWS = 4, /* that are summed together */
};

static Pack gather_lanes(const Real *parts, const size_t *groups, size_t count, size_t offset) {
    Pack pack = {0};
    for (size_t lane = 0; lane < count; lane++) {
        size_t i = groups[lane] + offset;
        pack.re[lane] = parts[2 * i - i % LANES];
        pack.im[lane] = parts[2 * i - i % LANES + LANES];
    }
    return pack;
}

static void scatter_lanes(Real *parts, const size_t *groups, size_t count, size_t offset, Pack pack) {
    for (size_t lane = 0; lane < count; lane++) {
        size_t i = groups[lane] + offset;
        parts[2 * i - i % LANES] = pack.re[lane];
        parts[2 * i - i % LANES + LANES] = pack.im[lane];
    }
}

static void mix_wide(void *data, const WideMatrix *wide, const size_t *groups, size_t count, void *room) {
    Pack *packs = data, *inputs = room;
    size_t size = wide->size;
    bool in_one_pack = count == LANES && (groups[0] ^ groups[LANES - 1]) < LANES;
    for (size_t k = 0; k < size; k++)
        inputs[k] = in_one_pack ? packs[(groups[0] + wide->offsets[k]) / LANES]
                                : gather_lanes(data, groups, count, wide->offsets[k]);
    for (size_t row = 0; row < size; row += WIDE_ROWS) {
        Pack sums[WIDE_ROWS] = {0};
        for (size_t k = 0; k < size; k++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < WIDE_ROWS; i++)
                sums[i] = pack_multiply_add(sums[i], pack_of(wide->matrix[(row + i) * size + k]), inputs[k]);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < WIDE_ROWS; i++) {
            if (in_one_pack)
                packs[(groups[0] + wide->offsets[row + i]) / LANES] = sums[i];
            else
                scatter_lanes(data, groups, count, wide->offsets[row + i], sums[i]);
        }
    }
}
