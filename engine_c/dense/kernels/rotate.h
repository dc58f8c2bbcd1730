/* Real rotations. They treat the real and the imaginary parts alike, so a block is just an array of vectors
 * whose lowest index bit chooses between the two. A rotation costs one multiply-add for each vector. */

/* With `extras`, it also rotates within vectors and scales, as far as those are asked for. */
SPECIALISED void rotate_with(Reals *vectors, size_t total, const Rotations *rotations, unsigned count,
                             bool extras) {
    size_t offsets[1 << SWEEP_ROTATIONS] = {0};
    Reals tangents[SWEEP_ROTATIONS], lane_tangents[LANE_BITS], scale = broadcast(rotations->scale);
    unsigned lanes = extras ? rotations->lanes : 0;
    bool scales = extras && rotations->scale != 1;
    for (unsigned level = 0; level < count; level++) {
        tangents[level] = broadcast(rotations->tangents[level]);
        for (unsigned i = 0; i < 1u << level; i++)
            offsets[(1u << level) + i] = offsets[i] | (size_t)2 << (rotations->bits[level] - LANE_BITS);
    }
    for (unsigned bit = 0; extras && bit < LANE_BITS; bit++) {
        Reals tangent = broadcast(rotations->lane_tangents[bit]);
        lane_tangents[bit] = blend(matching_lanes((Match){1u << bit, 0}), -tangent, tangent);
    }

    for (size_t index = 0, fixed = offsets[(1u << count) - 1] | 1; index < total;
         index = next_free(index, fixed)) {
#pragma GCC unroll 2
        for (Reals *first = vectors + index; first < vectors + index + 2; first++) {
            Reals v[1 << SWEEP_ROTATIONS];
#pragma GCC unroll 8
            for (unsigned i = 0; i < 1u << count; i++)
                v[i] = first[offsets[i]];
#pragma GCC unroll 4
            for (unsigned bit = 0; bit < LANE_BITS; bit++) {
                if (!(lanes >> bit & 1)) continue;
#pragma GCC unroll 8
                for (unsigned i = 0; i < 1u << count; i++)
                    v[i] += lane_tangents[bit] * exchange_lanes(v[i], 1 << bit);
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
            if (scales) {
#pragma GCC unroll 8
                for (unsigned i = 0; i < 1u << count; i++)
                    v[i] *= scale;
            }
#pragma GCC unroll 8
            for (unsigned i = 0; i < 1u << count; i++)
                first[offsets[i]] = v[i];
        }
    }
}

static void rotate(Pack *block, size_t packs, const Rotations *rotations) {
#pragma GCC unroll 4
    for (unsigned count = 0; count <= SWEEP_ROTATIONS; count++) {
        if (count != rotations->count) continue;
        if (rotations->lanes || rotations->scale != 1)
            rotate_with((Reals *)block, 2 * packs, rotations, count, true);
        else
            rotate_with((Reals *)block, 2 * packs, rotations, count, false);
    }
}
