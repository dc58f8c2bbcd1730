/* Mixes a bucket's groups, a vector of them at a time, and writes the results into the places left empty. */

typedef double Reals __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t RealBits __attribute__((vector_size(VECTOR_BYTES)));

/* One slot of LANES groups. */
typedef struct {
    Reals re, im;
} Slot;

enum {
    LANES = VECTOR_BYTES / sizeof(double),
    BATCH = 64, /* of work that is split into several short loops */
};

/* A sum of products, and the size of its terms. */
typedef struct {
    Slot value;
    Reals terms;
} Sum;

#define SLOT_MAGNITUDE(slot)                                                                                 \
    ((Reals)((RealBits)(slot).re & INT64_MAX) + (Reals)((RealBits)(slot).im & INT64_MAX))

SPECIALISED void add_term(Sum *sum, const Slot *input, Amplitude entry) {
    sum->value.re += input->re * entry[0] - input->im * entry[1];
    sum->value.im += input->re * entry[1] + input->im * entry[0];
    sum->terms += SLOT_MAGNITUDE(*input) * (magnitude(entry) * RESIDUE_RATIO);
}

/* What is pruned has all its bits clear. */
SPECIALISED void store_pruned(Slot *output, const Sum *sum) {
    RealBits kept = SLOT_MAGNITUDE(sum->value) > sum->terms;
    output->re = (Reals)((RealBits)sum->value.re & kept);
    output->im = (Reals)((RealBits)sum->value.im & kept);
}

static void apply_level(Slot *slots, size_t count, size_t distance, const Amplitude *level) {
    const Amplitude matrix[4] = {level[0], level[1], level[2], level[3]};
    for (size_t pair = 0; pair < count / 2; pair++) {
        Slot *low = slots + pair + (pair & -distance), *high = low + distance;
        Sum first = {0}, second = {0};
        add_term(&first, low, matrix[0]);
        add_term(&first, high, matrix[1]);
        add_term(&second, low, matrix[2]);
        add_term(&second, high, matrix[3]);
        store_pruned(low, &first);
        store_pruned(high, &second);
    }
}

SPECIALISED void add_scaled(Sum *sum, const Slot *input, const Reals *factors) {
    sum->value.re += input->re * *factors;
    sum->value.im += input->im * *factors;
    sum->terms += SLOT_MAGNITUDE(*input) * (Reals)((RealBits)*factors & INT64_MAX) * RESIDUE_RATIO;
}

SPECIALISED void rotate_pair(Slot *pair, const double *cosine_lanes, const double *sine_lanes) {
    Reals cosines, sines;
    memcpy(&cosines, cosine_lanes, sizeof cosines);
    memcpy(&sines, sine_lanes, sizeof sines);
    Reals negated = -sines;
    Sum low = {0}, high = {0};
    add_scaled(&low, &pair[0], &cosines);
    add_scaled(&low, &pair[1], &negated);
    add_scaled(&high, &pair[0], &sines);
    add_scaled(&high, &pair[1], &cosines);
    store_pruned(&pair[0], &low);
    store_pruned(&pair[1], &high);
}

/* The angles are read in a loop of their own, which leaves one for their sines that can be vectorised. */
SPECIALISED void apply_rotation(const Groups *groups, size_t words, Angle angle) {
    for (size_t first = 0; first < groups->count; first += BATCH) {
        size_t count = smaller(BATCH, divide_up(groups->count - first, LANES) * LANES);
        uint64_t fractions[BATCH];
        double cosines[BATCH], sines[BATCH];
        for (size_t i = 0; i < count; i++)
            fractions[i] = angle_get(groups->keys + (first + 1 + i) * words, words, angle);
        for (size_t i = 0; i < count; i++) {
            Turn turned = turn(fractions[i]);
            cosines[i] = turned.cosine;
            sines[i] = turned.sine;
        }
        for (size_t i = 0; i < count; i += LANES)
            rotate_pair((Slot *)groups->slots + (first + i) / LANES * 2, cosines + i, sines + i);
    }
}

static void apply_matrix(Slot *slots, size_t count, const Mixer *mixer) {
    for (Slot *group = slots; group < slots + count; group += mixer->width) {
        Slot inputs[MAX_SLOTS];
        memcpy(inputs, group, mixer->width * sizeof *group);
        for (size_t to = 0; to < mixer->width; to++) {
            Sum sum = {0};
            for (size_t from = 0; from < mixer->width; from++)
                add_term(&sum, &inputs[from], mixer_entry(mixer, to, from));
            store_pruned(&group[to], &sum);
        }
    }
}

SPECIALISED void fill_slots(const Groups *groups, const Branches *bucket, size_t words, const Mixer *mixer,
                            size_t targets) {
    double *restrict parts = groups->slots;
    const uint32_t *restrict selected = groups->places, *restrict numbers = groups->numbers;
    for (size_t i = 0, count = groups->selected, width = mixer->width; i < count; i++) {
        const uint64_t *key = bucket->keys + selected[i] * words;
        size_t value = 0;
#pragma GCC unroll 4
        for (size_t t = 0; t < targets; t++)
            value |= (key[words == 1 ? 0 : mixer->targets[t] / 64] >> mixer->targets[t] % 64 & 1) << t;
        double *re =
            parts + (numbers[i] / LANES * width + mixer->slot_of[value]) * 2 * LANES + numbers[i] % LANES;
        Amplitude amplitude = bucket->amplitudes[selected[i]];
        re[0] = amplitude[0];
        re[LANES] = amplitude[1];
    }
}

/* Returns how many results there are. The unused lanes of the last vector are zero, and so give none. */
SPECIALISED size_t write_results(const Groups *groups, const Branches *bucket, size_t words, size_t width) {
    typedef uint64_t Bits __attribute__((may_alias));
    const Bits *restrict parts = groups->slots;
    Bits *restrict amplitudes = (Bits *)bucket->amplitudes;
    const uint64_t *restrict patterns = groups->patterns;
    const uint32_t *restrict places = groups->places;
    uint64_t *restrict keys = bucket->keys;
    size_t written = 0;
    for (size_t first = 0, count = groups->count; first < count; first += LANES) {
        const uint64_t *restrict group_keys = groups->keys + (first + 1) * words;
        for (size_t slot = 0; slot < width; slot++, parts += 2 * LANES) {
#pragma GCC unroll 8
            for (size_t lane = 0; lane < LANES; lane++) {
                size_t place = places[written];
                uint64_t re = parts[lane], im = parts[LANES + lane];
                amplitudes[2 * place] = re;
                amplitudes[2 * place + 1] = im;
                for (size_t w = 0; w < words; w++)
                    keys[place * words + w] = group_keys[lane * words + w] | patterns[slot * words + w];
                written += (re | im) != 0;
            }
        }
    }
    return written;
}

SPECIALISED size_t mix_groups_with(const Groups *groups, const Branches *bucket, size_t words,
                                   const Mixer *mixer) {
    size_t slots = divide_up(groups->count, LANES) * mixer->width;
    memset(groups->slots, 0, slots * sizeof(Slot));
    if (mixer->target_count == 1)
        fill_slots(groups, bucket, words, mixer, 1);
    else if (mixer->target_count == 2)
        fill_slots(groups, bucket, words, mixer, 2);
    else
        fill_slots(groups, bucket, words, mixer, mixer->target_count);
    for (size_t level = 0; level < mixer->level_count; level++)
        apply_level(groups->slots, slots, (size_t)1 << level, mixer->levels[level]);
    if (mixer->angle.field.width)
        apply_rotation(groups, words, mixer->angle);
    else if (!mixer->level_count)
        apply_matrix(groups->slots, slots, mixer);
    return write_results(groups, bucket, words, mixer->width);
}

static size_t mix_groups(const Groups *groups, const Branches *bucket, const Mixer *mixer) {
    size_t written;
    WITH_WORDS(bucket->words, written = mix_groups_with(groups, bucket, words, mixer));
    return written;
}
