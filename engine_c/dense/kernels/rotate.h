/* Real rotations. They treat the real and the imaginary parts alike, so a block is just an array of vectors
 * whose lowest index bit chooses between the two. A rotation costs one multiply-add for each vector. */

SPECIALISED void rotate_with(Reals *vectors, size_t total, const Rotations *rotations, unsigned count,
                             bool lanes) {
    size_t offsets[1 << SWEEP_ROTATIONS] = {0};
    Reals tangents[SWEEP_ROTATIONS], lane_tangents[LANE_BITS], scale = broadcast(rotations->scale);
    for (unsigned level = 0; level < count; level++) {
        tangents[level] = broadcast(rotations->tangents[level]);
        for (unsigned i = 0; i < 1u << level; i++)
            offsets[(1u << level) + i] = offsets[i] | (size_t)2 << (rotations->bits[level] - LANE_BITS);
    }
    for (unsigned bit = 0; lanes && bit < LANE_BITS; bit++) {
        Reals tangent = broadcast(rotations->lane_tangents[bit]);
        lane_tangents[bit] = blend(matching_lanes((Match){1u << bit, 0}), -tangent, tangent);
    }

    for (size_t index = 0, fixed = offsets[(1u << count) - 1] | 1; index < total;
         index = next_free(index, fixed)) {
#pragma GCC unroll 2
        for (Reals *first = vectors + index; first < vectors + index + 2; first++) {
            Reals v[1 << SWEEP_ROTATIONS];
#pragma GCC unroll 8
            for (unsigned i = 0; i < 1u << count; i++) {
                v[i] = first[offsets[i]] * scale;
#pragma GCC unroll 4
                for (unsigned bit = 0; bit < LANE_BITS; bit++)
                    if (lanes) v[i] += lane_tangents[bit] * exchange_lanes(v[i], 1 << bit);
            }
#pragma GCC unroll 3
            for (unsigned level = 0; level < count; level++) {
#pragma GCC unroll 8
                for (unsigned i = 0; i < 1u << count; i++) {
                    if (i >> level & 1) continue;
                    Reals low = v[i], high = v[i | 1u << level];
                    v[i] = low - tangents[level] * high;
                    v[i | 1u << level] = high + tangents[level] * low;
                }
            }
#pragma GCC unroll 8
            for (unsigned i = 0; i < 1u << count; i++)
                first[offsets[i]] = v[i];
        }
    }
}

SPECIALISED void rotate_lanes_or_not(Pack *block, size_t packs, const Rotations *rotations, unsigned count) {
    if (rotations->lanes)
        rotate_with((Reals *)block, 2 * packs, rotations, count, true);
    else
        rotate_with((Reals *)block, 2 * packs, rotations, count, false);
}

static void rotate(Pack *block, size_t packs, const Rotations *rotations) {
    if (rotations->count == 3)
        rotate_lanes_or_not(block, packs, rotations, 3);
    else if (rotations->count == 2)
        rotate_lanes_or_not(block, packs, rotations, 2);
    else if (rotations->count == 1)
        rotate_lanes_or_not(block, packs, rotations, 1);
    else
        rotate_lanes_or_not(block, packs, rotations, 0);
}
