/* Gates on the keys as they are, 64 branches at a time. */

/* Bit i is the qubit's value in branch `start` + i. */
SPECIALISED uint64_t gather_qubit(const Branches *branches, size_t words, size_t start, size_t count,
                                  uint32_t qubit) {
    const uint64_t *keys = branches->keys + start * words + qubit / 64;
    uint64_t shift = qubit % 64, bits = 0;
    for (uint64_t i = 0; i < count; i++)
        bits |= (keys[i * words] >> shift & 1) << i;
    return bits;
}

SPECIALISED uint64_t literals_hold(const Branches *branches, size_t words, size_t start, size_t count,
                                   const Step *gate) {
    uint64_t hold = UINT64_MAX >> (64 - count);
    const uint32_t *literals = step_literals(gate);
    for (size_t i = 0; i < gate->literal_count && hold; i++) {
        uint64_t ones = gather_qubit(branches, words, start, count, literal_index(literals[i]));
        hold &= literal_value(literals[i]) ? ones : ~ones;
    }
    return hold;
}

SPECIALISED void apply_with(const Branches *branches, size_t words, const Step *gate) {
    for (size_t start = 0; start < branches->count; start += 64) {
        size_t count = smaller(64, branches->count - start);
        uint64_t hold = literals_hold(branches, words, start, count, gate);
        if (gate->kind == STEP_PHASE) {
            Amplitude *amplitudes = branches->amplitudes + start, factor = gate->matrix[0];
            for (; hold; hold &= hold - 1)
                amplitudes[lowest_bit(hold)] = multiply(amplitudes[lowest_bit(hold)], factor);
        } else if (hold) {
            uint64_t *keys = branches->keys + start * words + gate->wires[0] / 64,
                     shift = gate->wires[0] % 64;
            for (uint64_t i = 0; i < count; i++)
                keys[i * words] ^= (hold >> i & 1) << shift;
        }
    }
}

static void apply(const Branches *branches, const Step *gate) {
    if (branches->words == 1)
        apply_with(branches, 1, gate);
    else
        apply_with(branches, branches->words, gate);
}

static bool any_one(const Branches *branches, uint32_t qubit) {
    uint64_t seen = 0;
    for (size_t i = 0; i < branches->count; i++)
        seen |= key_at(branches, i)[qubit / 64];
    return seen & bit_mask(qubit);
}

SPECIALISED size_t select_with(const Branches *bucket, size_t words, const Mixer *mixer, uint32_t *selected) {
    size_t found = 0;
    for (size_t start = 0; start < bucket->count; start += 64) {
        size_t count = smaller(64, bucket->count - start);
        uint64_t hold = literals_hold(bucket, words, start, count, mixer->step);
        if (hold && mixer->target_count && mixer->width < (size_t)1 << mixer->target_count) {
            uint64_t ones[MAX_MIXER_TARGETS], changed = 0;
            for (size_t t = 0; t < mixer->target_count; t++)
                ones[t] = gather_qubit(bucket, words, start, count, mixer->targets[t]);
            for (size_t slot = 0; slot < mixer->width; slot++) {
                uint64_t match = hold;
                for (size_t t = 0; t < mixer->target_count; t++)
                    match &= mixer->value_of[slot] >> t & 1 ? ones[t] : ~ones[t];
                changed |= match;
            }
            hold = changed;
        }
        if (hold == UINT64_MAX) {
            for (uint32_t i = 0; i < 64; i++)
                selected[found++] = (uint32_t)start + i;
        } else {
            for (; hold; hold &= hold - 1)
                selected[found++] = (uint32_t)start + lowest_bit(hold);
        }
    }
    return found;
}

static size_t select_mixed(const Branches *bucket, const Mixer *mixer, uint32_t *selected) {
    return bucket->words == 1 ? select_with(bucket, 1, mixer, selected)
                              : select_with(bucket, bucket->words, mixer, selected);
}
