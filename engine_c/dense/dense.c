/* Making, growing and shrinking vectors. */
#include <string.h>

#include "dense/kernels.h"

enum {
    TASK_AMPLITUDES = 1 << 14,
};

double dense_bytes(const Worker *worker, size_t bits) {
    const DenseKernels *kernels = dense_kernels(worker);
    return ldexp((double)kernels->amplitude_bytes, (int)larger(bits, kernels->lane_bits));
}

/* What is new is left for the threads to touch first, except the unused lanes of a very short vector. */
static bool resize_vector(Worker *worker, Dense *state, size_t bits) {
    double bytes = dense_bytes(worker, bits);
    void *data = NULL;
    if (bits <= MAX_DENSE_BITS)
        data = state->data ? memory_resize(state->data, (size_t)bytes)
                           : memory_allocate(&worker->engine->memory, (size_t)bytes);
    if (!data) return refuse(worker, bytes, bits);
    state->data = data;
    state->bits = (unsigned)bits;
    for (size_t i = dense_size(state); i < (size_t)1 << dense_kernels(worker)->lane_bits; i++)
        dense_kernels(worker)->write(data, i, 1, &AMPLITUDE_ZERO);
    return true;
}

static void assign_bit(Dense *state, uint32_t position, size_t bit) {
    state->position_of[bit] = position;
    state->bit_of[position] = (uint8_t)bit;
    set_bit(state->base, position, false);
}

bool dense_resize_keys(Worker *worker, Dense *state, size_t words) {
    if (words <= state->words) return true;
    /* One allocation holds both arrays. */
    uint64_t *base = allocate_zeroed(worker, words, sizeof *base + 64);
    if (!base) return false;
    uint8_t *bit_of = memset(base + words, CONSTANT, 64 * words);
    if (state->words) {
        copy_words(base, state->base, state->words);
        memcpy(bit_of, state->bit_of, 64 * state->words);
    }
    memory_release(state->base);
    state->base = base;
    state->bit_of = bit_of;
    state->words = words;
    return true;
}

void dense_release(Dense *state) {
    memory_release(state->data);
    memory_release(state->base);
    state->data = state->base = NULL;
}

/* Writes `size` entries of `from`, times each factor in turn, one after the other to `to`. */
typedef struct {
    void *to;
    const void *from;
    size_t from_start, size;
    const Amplitude *factors;
    size_t factor_count;
} CopyJob;

static void copy_piece(Worker *worker, void *context, size_t piece) {
    const CopyJob *job = context;
    size_t count = smaller(job->size, TASK_AMPLITUDES), start = piece * count;
    /* Backwards, since the first copy may be in place. */
    for (size_t i = job->factor_count; i--;)
        dense_kernels(worker)->copy_scaled(job->to, i * job->size + start, job->from, job->from_start + start,
                                           count, job->factors[i]);
}

static bool copy_scaled(Worker *worker, CopyJob job) {
    return parallel_for(worker, divide_up(job.size, TASK_AMPLITUDES), job.size * job.factor_count, copy_piece,
                        &job);
}

/* The same positions, and a vector over the lowest `bits` that is yet to be written. */
static bool copy_layout(Worker *worker, Dense *copy, const Dense *state, size_t bits) {
    *copy = *state;
    copy->data = NULL;
    if (!(copy->base = allocate_copy(worker, state->base, state->words, sizeof(uint64_t) + 64))) return false;
    copy->bit_of = (uint8_t *)(copy->base + state->words);
    return resize_vector(worker, copy, bits);
}

bool dense_copy(Worker *worker, Dense *copy, const Dense *state) {
    return copy_layout(worker, copy, state, state->bits) &&
           copy_scaled(worker, (CopyJob){copy->data, state->data, 0, dense_size(state), &AMPLITUDE_ONE, 1});
}

bool dense_multiply(Worker *worker, Dense *state, const uint32_t *positions, size_t count,
                    const Amplitude *other) {
    size_t size = dense_size(state), bits = state->bits;
    if (!resize_vector(worker, state, bits + count)) return false;
    for (size_t i = 0; i < count; i++)
        assign_bit(state, positions[i], bits + i);
    return copy_scaled(worker, (CopyJob){state->data, state->data, 0, size, other, (size_t)1 << count});
}

bool dense_widen(Worker *worker, Dense *state, uint32_t position) {
    Amplitude basis[2] = {0};
    basis[get_bit(state->base, position)] = AMPLITUDE_ONE;
    return dense_multiply(worker, state, &position, 1, basis);
}

/* Exchanges a position's bit with the top one, so that its two values are the two halves of the vector. */
static bool move_to_top(Worker *worker, Dense *state, uint32_t position) {
    uint32_t top = state->position_of[state->bits - 1];
    if (top == position) return true;
    uint32_t there[2] = {top, literal_of(position, true)}, back[2] = {position, literal_of(top, true)};
    Step flips[3];
    for (size_t i = 0; i < 3; i++)
        flips[i] =
            (Step){.kind = STEP_FLIP, .target_count = 1, .literal_count = 1, .wires = i % 2 ? back : there};
    if (!dense_apply(worker, state, flips, 3, &AMPLITUDE_ONE)) return false;
    assign_bit(state, top, state->bit_of[position]);
    assign_bit(state, position, state->bits - 1);
    return true;
}

/* `to` has the layout that `from` had, and may be the same state. */
static bool keep_half(Worker *worker, Dense *to, const void *from, size_t half, uint32_t position, bool value,
                      double kept_weight) {
    to->bit_of[position] = CONSTANT;
    set_bit(to->base, position, value);
    return copy_scaled(
        worker, (CopyJob){to->data, from, value * half, half, &(Amplitude){1 / sqrt(kept_weight), 0}, 1});
}

bool dense_collapse(Worker *worker, Dense *state, uint32_t position, bool outcome, const double *weights,
                    Dense *other) {
    if (other) *other = (Dense){0};
    if (!move_to_top(worker, state, position)) return false;
    size_t half = dense_size(state) / 2;
    if (other && !(copy_layout(worker, other, state, state->bits - 1) &&
                   keep_half(worker, other, state->data, half, position, !outcome, weights[!outcome])))
        return false;
    return keep_half(worker, state, state->data, half, position, outcome, weights[outcome]) &&
           resize_vector(worker, state, state->bits - 1);
}

typedef struct {
    Dense *state;
    const View *view;
} FillJob;

static void clear_piece(Worker *worker, void *context, size_t piece) {
    const Dense *state = ((FillJob *)context)->state;
    size_t bytes = smaller((size_t)dense_bytes(worker, state->bits),
                           TASK_AMPLITUDES * dense_kernels(worker)->amplitude_bytes);
    memset((char *)state->data + piece * bytes, 0, bytes);
}

static void fill_from_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    const FillJob *job = context;
    Branches branches = job->view->read(worker, job->view, part);
    size_t indices[PAGE_BRANCHES];
    memset(indices, 0, branches.count * sizeof *indices);
    for (unsigned bit = 0; bit < job->state->bits; bit++)
        for (size_t i = 0, position = job->state->position_of[bit]; i < branches.count; i++)
            indices[i] |= (size_t)get_bit(key_at(&branches, i), position) << bit;
    for (size_t i = 0; i < branches.count; i++)
        dense_kernels(worker)->write(job->state->data, indices[i], 1, &branches.amplitudes[i]);
}

bool dense_from_view(Worker *worker, Dense *state, const View *view, const uint64_t *varying) {
    *state = (Dense){0};
    Branches first = view->read(worker, view, 0);
    if (failed(worker) || !dense_resize_keys(worker, state, view->words) ||
        !resize_vector(worker, state, count_all_bits(varying, view->words)))
        return false;
    copy_words(state->base, first.keys, view->words);
    for (size_t bit = 0, w = 0; w < view->words; w++)
        for (uint64_t rest = varying[w]; rest; rest &= rest - 1)
            assign_bit(state, (uint32_t)(64 * w + lowest_bit(rest)), bit++);
    FillJob job = {state, view};
    return parallel_for(worker, divide_up(dense_size(state), TASK_AMPLITUDES), dense_size(state), clear_piece,
                        &job) &&
           for_each_part(worker, view, fill_from_part, &job);
}
