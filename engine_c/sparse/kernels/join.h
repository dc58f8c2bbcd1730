/* One mix on a bucket: a hash join gathers the groups, and their results go back into the places left empty.
 * Whether a branch has a partner cannot be predicted, so the loops do not branch on it. */

typedef struct {
    uint32_t *table; /* group numbers; 0 is an empty entry */
    unsigned table_bits;
    uint64_t *keys;        /* each group's key, with the targets cleared */
    Amplitude *amplitudes; /* `width` for each group */
    uint64_t *idle;        /* a key with all but the targets set */
    uint64_t *patterns;    /* for each slot, a key with its value of the targets */
    Amplitude *matrix;     /* between the slots */
    size_t count;
} Groups;

static bool prepare_groups(Worker *worker, Groups *groups, const Mixer *mixer, size_t words,
                           size_t selected) {
    const Step *gate = mixer->step;
    size_t width = mixer->width, entries = selected + 2;
    groups->table_bits = log2_up(4 * selected);
    size_t table_bytes = sizeof(uint32_t) << groups->table_bits;
    size_t amplitude_count = (entries + width) * width, word_count = (entries + 1 + width) * words;
    groups->matrix =
        scratch(worker, SCRATCH_JOIN,
                amplitude_count * sizeof(Amplitude) + word_count * sizeof(uint64_t) + table_bytes, 0);
    if (!groups->matrix) return false;
    groups->amplitudes = groups->matrix + width * width;
    groups->idle = (uint64_t *)(groups->matrix + amplitude_count);
    groups->patterns = groups->idle + words;
    groups->keys = groups->patterns + width * words;
    groups->table = memset(groups->idle + word_count, 0, table_bytes);

    memset(groups->idle, 0xFF, words * sizeof(uint64_t));
    memset(groups->patterns, 0, (width + 1) * words * sizeof(uint64_t));
    for (size_t t = 0; t < gate->target_count; t++)
        set_bit(groups->idle, gate->wires[t], false);
    for (size_t slot = 0; slot < width; slot++) {
        for (size_t t = 0; t < gate->target_count; t++)
            set_bit(groups->patterns + slot * words, gate->wires[t], mixer->value_of[slot] >> t & 1);
        for (size_t k = 0; k < width; k++)
            groups->matrix[slot * width + k] =
                gate->matrix[((size_t)mixer->value_of[slot] << gate->target_count) + mixer->value_of[k]];
    }
    return true;
}

/* Of two slots, one target tells which a branch is in: the highest in which their values differ. */
SPECIALISED size_t slot_of_key(const uint64_t *key, const Mixer *mixer, size_t width,
                               uint32_t telling_qubit) {
    if (width == 2) return get_bit(key, telling_qubit);
    size_t value = 0;
    for (size_t t = 0; t < mixer->step->target_count; t++)
        value |= (size_t)get_bit(key, mixer->step->wires[t]) << t;
    return mixer->slot_of[value];
}

SPECIALISED void gather_groups(Groups *groups, const Branches *bucket, size_t words, size_t width,
                               const Mixer *mixer, const uint32_t *selected, size_t count) {
    uint32_t *restrict table = groups->table;
    uint64_t *restrict keys = groups->keys;
    Amplitude *restrict amplitudes = groups->amplitudes;
    const uint64_t *restrict idle = groups->idle, *restrict bucket_keys = bucket->keys;
    const Amplitude *restrict bucket_amplitudes = bucket->amplitudes;
    unsigned shift = 64 - groups->table_bits;
    size_t last_entry = UINT64_MAX >> shift, fresh = 1;
    uint32_t telling_qubit = mixer->step->wires[log2_up((mixer->value_of[0] ^ mixer->value_of[1]) + 1u) - 1];
    if (words == 1) telling_qubit %= 64;

    for (size_t i = 0; i < count; i++) {
        const uint64_t *key = bucket_keys + selected[i] * words;
        /* Set up as a new group, which is kept only if the table has none with this key. */
        uint64_t hash = 0;
        for (size_t w = 0; w < words; w++)
            hash = hash_word(hash, keys[fresh * words + w] = key[w] & idle[w]);
        for (size_t slot = 0; slot < width; slot++)
            amplitudes[fresh * width + slot] = AMPLITUDE_ZERO;

        size_t entry = hash >> shift, group, empty;
        for (;; entry = (entry + 1) & last_entry) {
            empty = -(size_t)(table[entry] == 0);
            uint64_t difference = 0;
            for (size_t w = 0; w < words; w++)
                difference |= keys[table[entry] * words + w] ^ (key[w] & idle[w]);
            if (__builtin_expect(!(difference & ~empty), 1)) break;
        }
        table[entry] = (uint32_t)(group = table[entry] | (fresh & empty));
        fresh -= empty;
        amplitudes[group * width + slot_of_key(key, mixer, width, telling_qubit)] =
            bucket_amplitudes[selected[i]];
    }
    groups->count = fresh - 1;
}

/* Writes the results that do not cancel to `places`, and returns how many there are. */
SPECIALISED size_t write_results(const Groups *groups, const Branches *bucket, size_t words, size_t width,
                                 const uint32_t *restrict places) {
    const Amplitude *restrict matrix = groups->matrix;
    const uint64_t *restrict patterns = groups->patterns;
    uint64_t *restrict bucket_keys = bucket->keys;
    Amplitude *restrict bucket_amplitudes = bucket->amplitudes;
    size_t written = 0;
    for (size_t group = 1, count = groups->count; group <= count; group++) {
        const Amplitude *restrict inputs = groups->amplitudes + group * width;
        const uint64_t *restrict key = groups->keys + group * words;
#pragma GCC unroll 2
        for (size_t slot = 0; slot < width; slot++) {
            Amplitude sum = multiply(inputs[0], matrix[slot * width]), terms = absolute_parts(sum);
            for (size_t k = 1; k < width; k++) {
                Amplitude term = multiply(inputs[k], matrix[slot * width + k]);
                sum += term;
                terms += absolute_parts(term);
            }
            size_t place = places[written];
            bucket_amplitudes[place] = sum;
            for (size_t w = 0; w < words; w++)
                bucket_keys[place * words + w] = key[w] | patterns[slot * words + w];
            Amplitude excess = absolute_parts(sum) - terms * RESIDUE_RATIO;
            written += excess[0] + excess[1] > 0;
        }
    }
    return written;
}

/* Moves branches from the bucket's end into the empty places, which are in rising order. */
SPECIALISED void close_gaps(Branches *bucket, size_t words, const uint32_t *gap, const uint32_t *gaps_end) {
    size_t count = bucket->count;
    while (gap < gaps_end) {
        if (gaps_end[-1] == --count) {
            gaps_end--;
            continue;
        }
        copy_words(bucket->keys + *gap * words, bucket->keys + count * words, words);
        bucket->amplitudes[*gap++] = bucket->amplitudes[count];
    }
    bucket->count = count;
}

SPECIALISED void join_with(Groups *groups, Branches *bucket, size_t words, size_t width, const Mixer *mixer,
                           uint32_t *selected, size_t count) {
    gather_groups(groups, bucket, words, width, mixer, selected, count);
    for (size_t i = count, end = groups->count * width; i <= end; i++)
        selected[i] = (uint32_t)(bucket->count + i - count);
    size_t written = write_results(groups, bucket, words, width, selected);
    if (written >= count)
        bucket->count += written - count;
    else
        close_gaps(bucket, words, selected + written, selected + count);
}

static bool join(Worker *worker, Branches *bucket, const Mixer *mixer, uint32_t *selected, size_t count) {
    Groups groups;
    if (!prepare_groups(worker, &groups, mixer, bucket->words, count)) return false;
    if (mixer->width == 2)
        WITH_WORDS(bucket->words, join_with(&groups, bucket, words, 2, mixer, selected, count));
    else
        join_with(&groups, bucket, bucket->words, mixer->width, mixer, selected, count);
    return true;
}
