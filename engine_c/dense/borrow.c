/* A run that computes into spare qubits and uncomputes them only moves the vector's entries and turns their
 * phases. Widening the vector by those qubits could be impossible; instead each part is read as branches,
 * takes the run bit-sliced, and is written back. A rehearsal on the keys first proves that the spare qubits
 * end the same in every branch. If the others do too, the run is diagonal and works in place. */
#include <string.h>

#include "dense/kernels.h"
#include "sparse/slicer.h"

typedef struct {
    Dense *state;
    SlicedRun run;
    uint64_t *shift;  /* what the run XORs into the first key */
    uint64_t *stored; /* the positions that are in the vector */
    atomic_bool permutes, refuted;
    void *moved; /* where a run that permutes writes */
} BorrowJob;

/* Also keeps a copy of the keys in `before`. */
static Branches read_keys(Worker *worker, const Dense *state, size_t part, uint64_t **before) {
    Branches branches = dense_part_keys(worker, state, part);
    size_t bytes = branches.count * branches.words * sizeof **before;
    *before = scratch(worker, SCRATCH_BUCKET_KEYS, bytes, 0);
    if (failed(worker)) return (Branches){0};
    memcpy(*before, branches.keys, bytes);
    return branches;
}

static void rehearse_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    BorrowJob *job = context;
    if (job->refuted) return;
    uint64_t *before;
    Branches branches = read_keys(worker, job->state, part, &before);
    if (!branches.count) return;
    if (sliced_rehearse(worker, &job->run, &branches, true) != SIZE_MAX) job->refuted = true;
    for (size_t w = 0, words = branches.words; w < words; w++) {
        if (!part) job->shift[w] = branches.keys[w] ^ before[w];
        uint64_t astray = 0;
        for (size_t i = w; i < branches.count * words; i += words)
            astray |= branches.keys[i] ^ before[i] ^ job->shift[w];
        if (astray & ~job->stored[w]) job->refuted = true;
        if (astray && !job->permutes) job->permutes = true;
    }
}

static void rehearse_later_part(Worker *worker, void *context, size_t span, size_t part) {
    if (part) rehearse_part(worker, context, span, part);
}

static void turn_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    BorrowJob *job = context;
    const DenseKernels *kernels = dense_kernels(worker);
    Branches branches = dense_part_keys(worker, job->state, part);
    if (!branches.count) return;
    kernels->read(job->state->data, part * branches.count, branches.count, -1, branches.amplitudes);
    sliced_apply(worker, &job->run, &branches);
    kernels->write(job->state->data, part * branches.count, branches.count, branches.amplitudes);
}

static void move_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    BorrowJob *job = context;
    const DenseKernels *kernels = dense_kernels(worker);
    uint64_t *before;
    Branches branches = read_keys(worker, job->state, part, &before);
    if (!branches.count) return;
    kernels->read(job->state->data, part * branches.count, branches.count, -1, branches.amplitudes);
    sliced_apply(worker, &job->run, &branches);
    for (size_t i = 0, at = 0; i < branches.count; i++) {
        size_t index = part * branches.count + i;
        for (size_t w = 0; w < branches.words; w++, at++)
            for (uint64_t rest = (branches.keys[at] ^ before[at]) & job->stored[w]; rest; rest &= rest - 1)
                index ^= bit_mask(job->state->bit_of[64 * w + lowest_bit(rest)]);
        kernels->write(job->moved, index, 1, &branches.amplitudes[i]);
    }
}

/* False if there is no room for a second vector. */
static bool permute(Worker *worker, BorrowJob *job, const View *view) {
    Dense *state = job->state;
    size_t bytes = (size_t)dense_bytes(worker, state->bits);
    if (!(job->moved = memory_allocate(&worker->engine->memory, bytes))) return false;
    /* A very short vector has unused lanes. */
    if (state->bits < dense_kernels(worker)->lane_bits) memset(job->moved, 0, bytes);
    for_each_part(worker, view, move_part, job);
    memory_release(state->data);
    state->data = job->moved;
    for (size_t w = 0; w < state->words; w++)
        job->shift[w] &= ~job->stored[w];
    return true;
}

static void apply_shift(Worker *worker, Dense *state, const uint64_t *shift, Amplitude *phase) {
    Step flips[MAX_DENSE_BITS];
    size_t count = 0;
    for (size_t w = 0; w < state->words; w++)
        state->base[w] ^= shift[w];
    for (unsigned bit = 0; bit < state->bits; bit++) {
        if (!get_bit(shift, state->position_of[bit])) continue;
        set_bit(state->base, state->position_of[bit], false);
        flips[count++] = (Step){.kind = STEP_FLIP, .target_count = 1, .wires = &state->position_of[bit]};
    }
    if (count) dense_apply(worker, state, flips, count, phase);
}

bool dense_borrow(Worker *worker, Dense *state, const Step *steps, size_t count, Amplitude *phase) {
    double started = seconds_now();
    View view = dense_view(state);
    BorrowJob job = {.state = state,
                     .shift = allocate(worker, state->words, sizeof(uint64_t)),
                     .stored = allocate_zeroed(worker, state->words, sizeof(uint64_t))};
    if (job.stored) dense_varying(state, job.stored);
    if (!failed(worker) && sliced_run_compile(worker, &job.run, steps, count, state->words))
        rehearse_part(worker, &job, 0, 0);
    bool holds = !failed(worker) && !job.refuted && for_each_part(worker, &view, rehearse_later_part, &job) &&
                 !job.refuted;
    if (holds && job.permutes) {
        holds = permute(worker, &job, &view);
    } else if (holds && job.run.flushes.count) {
        for (size_t slot = 0; slot < job.run.words.count; slot++)
            job.run.words.items[slot].changed = false; /* only the amplitudes are wanted now */
        for_each_part(worker, &view, turn_part, &job);
    }
    profile_pass(worker->profile, SQ_PASS_BORROW, started, holds ? count : 0, view.size);
    if (holds) apply_shift(worker, state, job.shift, phase);
    sliced_run_release(&job.run);
    memory_release(job.shift);
    memory_release(job.stored);
    return holds && !failed(worker);
}
