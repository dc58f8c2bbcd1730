/* Gates under controls. Controls between machine vectors choose the packs to visit, and those within a vector
 * choose lanes. */

SPECIALISED void flip_lanes(Pack *first, size_t packs, size_t fixed, Mask chosen, RealBits flipped) {
    for (size_t i = 0; i < packs; i = next_free(i, fixed))
        first[i] = pack_blend(chosen, pack_exchange(first[i], flipped), first[i]);
}

static void flip(Pack *block, size_t packs, const Op *op) {
    size_t target = (size_t)1 << op->targets.bits[0], distance = target / LANES;
    size_t fixed = op->inner.mask / LANES | distance;
    Pack *first = block + op->inner.value / LANES;
    Mask chosen = matching_lanes(op->inner);
    if (!distance) {
#pragma GCC unroll 4
        for (unsigned bit = 0; bit < LANE_BITS; bit++)
            if (target == 1u << bit) flip_lanes(first, packs, fixed, chosen, 1 << bit);
    } else if (op->inner.mask % LANES) {
        for (size_t i = 0; i < packs; i = next_free(i, fixed)) {
            Pack low = first[i], high = first[i + distance];
            first[i] = pack_blend(chosen, high, low);
            first[i + distance] = pack_blend(chosen, low, high);
        }
    } else {
        for (size_t i = 0; i < packs; i = next_free(i, fixed)) {
            Reals low_re = first[i].re, low_im = first[i].im;
            first[i].re = first[i + distance].re;
            first[i].im = first[i + distance].im;
            first[i + distance].re = low_re;
            first[i + distance].im = low_im;
        }
    }
}

static void multiply_where(Pack *block, size_t packs, const Op *op) {
    Pack factor = pack_blend(matching_lanes(op->inner), pack_of(op->factor), pack_of(AMPLITUDE_ONE));
    Pack *first = block + op->inner.value / LANES;
    for (size_t i = 0, fixed = op->inner.mask / LANES; i < packs; i = next_free(i, fixed))
        first[i] = pack_multiply(first[i], factor);
}

/* The matrix's row or column for an index. */
static size_t target_values(const Op *op, size_t index) {
    size_t values = 0;
    for (unsigned t = 0; t < op->targets.count; t++)
        values |= (index >> op->targets.bits[t] & 1) << t;
    return values;
}

/* In each lane, the entry that takes index ^ `flipped` to the index, which is `start` plus the lane. */
static Pack matrix_entries(const Op *op, size_t start, size_t flipped) {
    Pack entries = {0};
    for (size_t lane = 0; lane < LANES; lane++) {
        size_t row = target_values(op, start + lane), column = target_values(op, (start + lane) ^ flipped);
        Amplitude entry = op->targets.matrix[(row << op->targets.count) + column];
        if (!matches((Match){op->inner.mask % LANES, op->inner.value % LANES}, lane))
            entry = flipped ? AMPLITUDE_ZERO : AMPLITUDE_ONE;
        entries.re[lane] = (Real)entry[0];
        entries.im[lane] = (Real)entry[1];
    }
    return entries;
}

/* The matrix has `size` rows, and mixes `count` packs. The rest of its size lies within vectors. */
SPECIALISED void apply_matrix_with(Pack *block, size_t packs, const Op *op, size_t size, size_t count) {
    /* The ways to flip the targets: those between vectors count fastest. */
    size_t flips[MAX_DENSE_MATRIX] = {0}, known = 1;
    for (int within = 0; within < 2; within++)
        for (unsigned t = 0; t < op->targets.count; t++)
            for (size_t i = 0, end = known; (op->targets.bits[t] < LANE_BITS) == within && i < end; i++)
                flips[known++] = flips[i] | (size_t)1 << op->targets.bits[t];
    Pack entries[MAX_DENSE_MATRIX][MAX_DENSE_MATRIX];
    for (size_t to = 0; to < count; to++)
        for (size_t k = 0; k < size; k++)
            entries[to][k] = matrix_entries(op, flips[to], flips[to] ^ flips[k]);

    Pack *first = block + op->inner.value / LANES;
    for (size_t i = 0, fixed = (op->inner.mask | flips[count - 1]) / LANES; i < packs;
         i = next_free(i, fixed)) {
        Pack inputs[MAX_DENSE_MATRIX];
#pragma GCC unroll 4
        for (size_t k = 0; k < size; k++)
            inputs[k] = k < count ? first[i + flips[k] / LANES]
                                  : pack_exchange(inputs[k % count], (RealBits)(flips[k] % LANES));
#pragma GCC unroll 4
        for (size_t to = 0; to < count; to++) {
            Pack sum = pack_multiply(entries[to][0], inputs[0]);
#pragma GCC unroll 4
            for (size_t k = 1; k < size; k++)
                sum = pack_multiply_add(sum, entries[to][k], inputs[k]);
            first[i + flips[to] / LANES] = sum;
        }
    }
}

static void apply_matrix(Pack *block, size_t packs, const Op *op) {
    size_t count = 1;
    for (unsigned t = 0; t < op->targets.count; t++)
        count <<= op->targets.bits[t] >= LANE_BITS;
    if (op->targets.count == 1 && count == 1)
        apply_matrix_with(block, packs, op, 2, 1);
    else if (op->targets.count == 1)
        apply_matrix_with(block, packs, op, 2, 2);
    else if (count == 1)
        apply_matrix_with(block, packs, op, 4, 1);
    else if (count == 2)
        apply_matrix_with(block, packs, op, 4, 2);
    else
        apply_matrix_with(block, packs, op, 4, 4);
}
