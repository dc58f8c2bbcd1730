/* Reading a vector. Its gates do not prune, so residue is told from true amplitudes here, by a floor so low
 * that all the entries under it together are within the rounding error of the whole state. */
#include "dense/kernels.h"

double dense_residue(const Worker *worker) {
    return worker->engine->options.single_precision ? 0x1p-36 : 0x1p-84;
}

static double entry_floor(const Worker *worker, const Dense *state) {
    return dense_residue(worker) / (double)dense_size(state);
}

static size_t part_size(const Dense *state) {
    return smaller(dense_size(state), PAGE_BRANCHES);
}

Branches dense_part_keys(Worker *worker, const Dense *state, size_t part) {
    size_t words = state->words, size = part_size(state);
    Branches branches = {scratch(worker, SCRATCH_VIEW_KEYS, PAGE_BRANCHES * words * sizeof(uint64_t), 0),
                         scratch(worker, SCRATCH_VIEW_AMPLITUDES, size * sizeof(Amplitude), 0), size, words};
    if (!branches.keys || !branches.amplitudes) return (Branches){0};
    uint64_t *keys = branches.keys;
    copy_words(keys, state->base, words);
    for (uint64_t rest = part * size; rest; rest &= rest - 1)
        set_bit(keys, state->position_of[lowest_bit(rest)], true);
    for (size_t bit = 0, known = 1; known < size; bit++, known *= 2) {
        uint64_t *copies = keys + known * words, mask = bit_mask(state->position_of[bit]);
        size_t word = state->position_of[bit] / 64;
        for (size_t i = 0; i < known * words; i++)
            copies[i] = keys[i] | (words == 1 ? mask : 0);
        for (size_t i = 0; words > 1 && i < known; i++)
            copies[i * words + word] |= mask;
    }
    return branches;
}

static Branches read_part(Worker *worker, const View *view, size_t part) {
    const Dense *state = view->source;
    Branches branches = dense_part_keys(worker, state, part);
    dense_kernels(worker)->read(state->data, part * branches.count, branches.count,
                                entry_floor(worker, state), branches.amplitudes);
    return branches;
}

static Summary summarise_part(Worker *worker, const View *view, size_t part) {
    const Dense *state = view->source;
    return dense_kernels(worker)->summarise(state->data, part * part_size(state), part_size(state),
                                            entry_floor(worker, state));
}

View dense_view(const Dense *state) {
    return (View){state,
                  dense_size(state) / part_size(state),
                  state->words,
                  dense_size(state),
                  state->position_of,
                  read_part,
                  summarise_part};
}

Amplitude dense_amplitude(Worker *worker, const Dense *state, const uint64_t *key) {
    Amplitude amplitude = AMPLITUDE_ZERO;
    size_t index = 0;
    for (size_t position = 0; position < 64 * state->words; position++) {
        if (state->bit_of[position] != CONSTANT)
            index |= (size_t)get_bit(key, position) << state->bit_of[position];
        else if (get_bit(key, position) != get_bit(state->base, position))
            return amplitude;
    }
    dense_kernels(worker)->read(state->data, index, 1, entry_floor(worker, state), &amplitude);
    return amplitude;
}

typedef struct {
    const Dense *state;
    unsigned bit;
    double sums[MAX_SPANS][2];
} WeighJob;

static void weigh_span(Worker *worker, void *context, size_t span) {
    WeighJob *job = context;
    size_t size = part_size(job->state), parts = dense_size(job->state) / size;
    double sums[2] = {0, 0};
    for (size_t part = span_start(parts, span); part < span_start(parts, span + 1); part++)
        dense_kernels(worker)->weigh(job->state->data, part * size, size, job->bit, sums);
    job->sums[span][0] = sums[0];
    job->sums[span][1] = sums[1];
}

bool dense_weigh(Worker *worker, const Dense *state, uint32_t position, double *weights) {
    weights[0] = weights[1] = 0;
    if (state->bit_of[position] == CONSTANT) {
        weights[get_bit(state->base, position)] = 1;
        return true;
    }
    WeighJob job;
    job.state = state;
    job.bit = state->bit_of[position];
    size_t spans = spans_of(dense_view(state).parts);
    if (!parallel_for(worker, spans, dense_size(state) / 2, weigh_span, &job)) return false;
    for (int side = 0; side < 2; side++) {
        for (size_t span = 0; span < spans; span++)
            weights[side] += job.sums[span][side];
        if (weights[side] <= dense_residue(worker)) weights[side] = 0;
    }
    return true;
}
