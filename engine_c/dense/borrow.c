/* A run that computes into spare qubits, marks a phase and uncomputes is diagonal on the vector. Widening the
 * vector by those qubits could be impossible; instead each part is read as branches, takes the run
 * bit-sliced, and is written back. A rehearsal on the keys first proves that every branch comes home. */
#include <string.h>

#include "dense/kernels.h"
#include "sparse/slicer.h"

typedef struct {
    Dense *state;
    SlicedRun run;
    uint64_t *shift; /* what the run XORs into every key */
    atomic_bool refuted;
} BorrowJob;

static void rehearse_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    BorrowJob *job = context;
    if (job->refuted) return;
    Branches branches = dense_part_keys(worker, job->state, part);
    size_t words = branches.words, total = branches.count * words;
    uint64_t *before = scratch(worker, SCRATCH_BUCKET_KEYS, total * sizeof *before, 0), astray = 0;
    if (failed(worker)) return;
    memcpy(before, branches.keys, total * sizeof *before);
    astray = sliced_rehearse(worker, &job->run, &branches, true) != SIZE_MAX;
    for (size_t i = 0; i + words < total; i++)
        astray |= branches.keys[i] ^ before[i] ^ branches.keys[i + words] ^ before[i + words];
    for (size_t w = 0; w < words; w++) {
        if (!part) job->shift[w] = branches.keys[w] ^ before[w];
        astray |= branches.keys[w] ^ before[w] ^ job->shift[w];
    }
    if (astray) job->refuted = true;
}

static void rehearse_later_part(Worker *worker, void *context, size_t span, size_t part) {
    if (part) rehearse_part(worker, context, span, part);
}

static void apply_to_part(Worker *worker, void *context, size_t span, size_t part) {
    (void)span;
    BorrowJob *job = context;
    const DenseKernels *kernels = dense_kernels(worker);
    Branches branches = dense_part_keys(worker, job->state, part);
    if (!branches.count) return;
    kernels->read(job->state->data, part * branches.count, branches.count, -1, branches.amplitudes);
    sliced_apply(worker, &job->run, &branches);
    kernels->write(job->state->data, part * branches.count, branches.count, branches.amplitudes);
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
    BorrowJob job = {.state = state, .shift = allocate(worker, state->words, sizeof(uint64_t))};
    if (sliced_run_compile(worker, &job.run, steps, count, state->words)) rehearse_part(worker, &job, 0, 0);
    bool holds = !failed(worker) && !job.refuted && for_each_part(worker, &view, rehearse_later_part, &job) &&
                 !job.refuted;
    if (holds && job.run.flushes.count) {
        for (size_t slot = 0; slot < job.run.words.count; slot++)
            job.run.words.items[slot].changed = false; /* only the amplitudes are wanted now */
        for_each_part(worker, &view, apply_to_part, &job);
    }
    profile_pass(worker->profile, SQ_PASS_BORROW, started, holds ? count : 0, view.size);
    if (holds) apply_shift(worker, state, job.shift, phase);
    sliced_run_release(&job.run);
    memory_release(job.shift);
    return holds && !failed(worker);
}
