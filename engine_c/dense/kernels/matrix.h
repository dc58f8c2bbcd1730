/* Matrices on one or two targets, under controls. */

/* An entry a + ib, as a, a + b and b - a. Its product with x + iy then takes three multiplications. */
typedef struct {
    Reals of_sum, of_imaginary, of_real;
} Factors;

/* The matrix's row or column for an index. */
static size_t target_values(const Op *op, size_t index) {
    size_t values = 0;
    for (unsigned t = 0; t < op->targets.count; t++)
        values |= (index >> op->targets.bits[t] & 1) << t;
    return values;
}

/* In each lane, the entry that takes index ^ `flipped` to the index, which is `start` plus the lane. */
static Factors matrix_entries(const Op *op, size_t start, size_t flipped) {
    Factors entries = {0};
    for (size_t lane = 0; lane < LANES; lane++) {
        size_t row = target_values(op, start + lane), column = target_values(op, (start + lane) ^ flipped);
        Amplitude entry = op->targets.matrix[(row << op->targets.count) + column];
        if (!matches((Match){op->inner.mask % LANES, op->inner.value % LANES}, lane))
            entry = flipped ? AMPLITUDE_ZERO : AMPLITUDE_ONE;
        entries.of_sum[lane] = (Real)entry[0];
        entries.of_imaginary[lane] = (Real)(entry[0] + entry[1]);
        entries.of_real[lane] = (Real)(entry[1] - entry[0]);
    }
    return entries;
}

/* What a sweep is compiled for. The matrix has `size` rows, and mixes `count` packs. The rest of its size
 * lies within vectors, on the lane bits `low` and then `high`. */
typedef struct {
    size_t size, count;
    size_t low, high;
    bool keeps_parity;
} Shape;

SPECIALISED void apply_shape(Pack *block, size_t packs, const Op *op, Shape shape) {
    size_t first_bit = (size_t)1 << op->targets.bits[0], second_bit = (size_t)1 << op->targets.bits[1];
    size_t one = shape.count == 1 ? shape.low : shape.size == 2 ? first_bit : larger(first_bit, second_bit);
    size_t other = shape.count == 4   ? smaller(first_bit, second_bit)
                   : shape.count == 2 ? shape.low
                                      : shape.high;
    size_t flips[MAX_DENSE_MATRIX] = {0, one, other, one | other};
    Factors entries[MAX_DENSE_MATRIX][MAX_DENSE_MATRIX];
    for (size_t to = 0; to < shape.count; to++)
        for (size_t k = 0; k < shape.size; k++)
            entries[to][k] = matrix_entries(op, flips[to], flips[to] ^ flips[k]);

    Pack *first = block + op->inner.value / LANES;
    for (size_t i = 0, fixed = (op->inner.mask | flips[shape.count - 1]) / LANES; i < packs;
         i = next_free(i, fixed)) {
        Pack inputs[MAX_DENSE_MATRIX];
        Reals sums[MAX_DENSE_MATRIX];
#pragma GCC unroll 4
        for (size_t k = 0; k < shape.size; k++) {
            size_t lanes = (k / shape.count & 1) * shape.low + k / shape.count / 2 * shape.high;
            inputs[k] = k < shape.count ? first[i + flips[k] / LANES]
                                        : pack_exchange(inputs[k % shape.count], (RealBits)lanes);
            sums[k] = inputs[k].re + inputs[k].im;
        }
#pragma GCC unroll 4
        for (size_t to = 0; to < shape.count; to++) {
            const Factors *row = entries[to];
            Reals shared = row[to].of_sum * sums[to], less = row[to].of_imaginary * inputs[to].im,
                  more = row[to].of_real * inputs[to].re;
#pragma GCC unroll 4
            for (size_t k = 0; k < shape.size; k++) {
                if (k == to || (shape.keeps_parity && (k ^ to) != 3)) continue;
                shared += row[k].of_sum * sums[k];
                less += row[k].of_imaginary * inputs[k].im;
                more += row[k].of_real * inputs[k].re;
            }
            first[i + flips[to] / LANES] = (Pack){shared - less, shared + more};
        }
    }
}

SPECIALISED void apply_pair_shape(Pack *block, size_t packs, const Op *op, size_t count, size_t low,
                                  size_t high) {
    if (keeps_parity(op->targets.matrix))
        apply_shape(block, packs, op, (Shape){4, count, low, high, true});
    else
        apply_shape(block, packs, op, (Shape){4, count, low, high, false});
}

/* Lanes are exchanged much faster in a way that is known when compiling, so each has a loop of its own. */
static void apply_matrix(Pack *block, size_t packs, const Op *op) {
    size_t in_lanes = 0;
    for (unsigned t = 0; t < op->targets.count; t++)
        in_lanes |= bit_mask(op->targets.bits[t]) % LANES;
    if (!in_lanes && op->targets.count == 1) apply_shape(block, packs, op, (Shape){2, 2, 0, 0, false});
    if (!in_lanes && op->targets.count == 2) apply_pair_shape(block, packs, op, 4, 0, 0);
#pragma GCC unroll 4
    for (size_t bit = 0; bit < LANE_BITS; bit++) {
        size_t low = bit_mask(bit), high = in_lanes ^ low;
        if (!high && op->targets.count == 1) apply_shape(block, packs, op, (Shape){2, 1, low, 0, false});
        if (!high && op->targets.count == 2) apply_pair_shape(block, packs, op, 2, low, 0);
        if (bit + 1 < LANE_BITS && high == 2 * low && in_lanes & low)
            apply_pair_shape(block, packs, op, 1, low, 2 * low);
    }
    size_t low = in_lanes & -in_lanes;
    if (in_lanes > 3 * low) apply_shape(block, packs, op, (Shape){4, 1, low, in_lanes ^ low, false});
}
