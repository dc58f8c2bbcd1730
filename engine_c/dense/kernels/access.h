/* Reading, writing and weighing entries. A vector shorter than a machine vector has zeros in its unused
 * lanes. */

static void read_amplitudes(const void *data, size_t start, size_t count, double floor,
                            Amplitude *amplitudes) {
    const Pack *packs = data;
    for (size_t i = start, end = start + count; i < end;) {
        Pack pack = packs[i / LANES];
        Mask kept = ~(pack.re * pack.re + pack.im * pack.im <= (Real)floor);
        pack = pack_blend(kept, pack, (Pack){0});
        if (i % LANES == 0 && i + LANES <= end) {
#pragma GCC unroll 16
            for (size_t lane = 0; lane < LANES; lane++)
                *amplitudes++ = (Amplitude){pack.re[lane], pack.im[lane]};
            i += LANES;
        } else {
            *amplitudes++ = (Amplitude){pack.re[i % LANES], pack.im[i % LANES]};
            i++;
        }
    }
}

static void write_amplitudes(void *data, size_t start, size_t count, const Amplitude *amplitudes) {
    Real *parts = data;
    for (size_t i = start; i < start + count; i++, amplitudes++) {
        parts[2 * i - i % LANES] = (Real)(*amplitudes)[0];
        parts[2 * i - i % LANES + LANES] = (Real)(*amplitudes)[1];
    }
}

static void fill_ones(void *block, size_t count) {
    for (size_t i = 0; i < count / LANES; i++)
        ((Pack *)block)[i] = pack_of(AMPLITUDE_ONE);
}

static void copy_scaled(void *to, size_t to_start, const void *from, size_t from_start, size_t count,
                        Amplitude factor) {
    if (count < LANES) {
        Amplitude few[LANES];
        read_amplitudes(from, from_start, count, -1, few);
        for (size_t i = 0; i < count; i++)
            few[i] = multiply(few[i], factor);
        write_amplitudes(to, to_start, count, few);
        return;
    }
    Pack *target = (Pack *)to + to_start / LANES, scale = pack_of(factor);
    const Pack *source = (const Pack *)from + from_start / LANES;
    for (size_t i = 0; i < count / LANES; i++)
        target[i] = pack_multiply(source[i], scale);
}

static Summary summarise(const void *data, size_t start, size_t count, double floor) {
    Reals sums = {0}, heaviest = {0};
    Mask non_zero = {0};
    const Pack *packs = (const Pack *)data + start / LANES;
    for (size_t i = 0; i < divide_up(count, LANES); i++) {
        Reals weights = packs[i].re * packs[i].re + packs[i].im * packs[i].im;
        Mask kept = ~(weights <= (Real)floor); /* a NaN must reach the sum */
        sums += (Reals)((Mask)weights & kept);
        non_zero -= kept;
        heaviest = blend(weights > heaviest, weights, heaviest);
    }
    Summary summary = {0};
    for (size_t lane = 0; lane < LANES; lane++) {
        summary.weight += sums[lane];
        summary.heaviest = heaviest[lane] > summary.heaviest ? heaviest[lane] : summary.heaviest;
        summary.non_zero += (size_t)non_zero[lane];
    }
    return summary;
}

static void weigh(const void *data, size_t start, size_t count, unsigned bit, double *weights) {
    Reals sums[2] = {{0}};
    const Pack *packs = data;
    for (size_t i = start / LANES; i < divide_up(start + count, LANES); i++)
        sums[i * LANES >> bit & 1] += packs[i].re * packs[i].re + packs[i].im * packs[i].im;
    for (size_t lane = 0; lane < LANES; lane++) {
        weights[lane >> bit & 1] += sums[0][lane];
        weights[1] += sums[1][lane];
    }
}
