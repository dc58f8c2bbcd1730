/* Flips and phases under controls. Controls between machine vectors choose the packs to visit, and those
 * within a vector choose lanes. */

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
