/* A pass cuts the vector into blocks that fit the cache, each over the same choice of bits, and gives every
 * block all the gates whose targets are among those bits. Controls and phases may be anywhere. */
#include <string.h>

#include "dense/compile.h"
#include "dense/wide.h"

enum {
    /* Blocks always include the lowest bits, so that memory is read in pieces of this size or more. */
    LEAST_PIECE_BYTES = 256,
    PREFETCH_BYTES = 4096,
    TASKS = 1024,
};

typedef struct {
    const Dense *state;
    const DensePass *pass;
    size_t task_count;
} PassJob;

/* A block's pieces lie powers of two apart, and would evict each other if they were worked on where they are.
 */
static void move_block(const PassJob *job, size_t entry_bytes, char *first, char *block, bool back) {
    uint64_t inner = job->pass->inner, piece = ~inner & (inner + 1), strides = inner & -piece;
    size_t bytes = piece * entry_bytes;
    uint64_t offset = 0, ahead = deposit(PREFETCH_BYTES / bytes % bit_mask(count_bits(strides)), strides);
    do {
        for (size_t line = 0; bytes < PREFETCH_BYTES && line < bytes; line += CACHE_LINE)
            __builtin_prefetch(first + ahead * entry_bytes + line);
        char *home = first + offset * entry_bytes;
        memcpy(back ? home : block, back ? block : home, bytes);
        block += bytes;
        ahead = (ahead - strides) & strides;
    } while ((offset = (offset - strides) & strides));
}

static void run_blocks(Worker *worker, void *context, size_t task) {
    const PassJob *job = context;
    const DensePass *pass = job->pass;
    const DenseKernels *kernels = dense_kernels(worker);
    bool in_place = !(pass->inner & (pass->inner + 1));
    char *block =
        in_place ? NULL : scratch(worker, SCRATCH_BLOCK, kernels->amplitude_bytes << pass->block_bits, 0);
    size_t end = share_start(pass->block_count, job->task_count, task + 1);
    for (size_t i = share_start(pass->block_count, job->task_count, task); i < end && keep_going(worker);
         i++) {
        uint64_t outer = deposit(i, ~pass->inner);
        char *first = (char *)job->state->data + outer * kernels->amplitude_bytes;
        if (!in_place) move_block(job, kernels->amplitude_bytes, first, block, false);
        kernels->run_ops(in_place ? first : block, pass->block_bits, outer, pass->ops.items, pass->ops.count);
        if (!in_place) move_block(job, kernels->amplitude_bytes, first, block, true);
    }
}

static void run_pass(Worker *worker, Dense *state, Gates *gates) {
    const DenseKernels *kernels = dense_kernels(worker);
    size_t wanted = smaller(MAX_BLOCK_BITS, log2_up(tuning(worker)->block_bytes / kernels->amplitude_bytes));
    size_t low_bits = larger(kernels->lane_bits,
                             smaller(wanted / 2, log2_up(LEAST_PIECE_BYTES / kernels->amplitude_bytes)));
    unsigned bits = (unsigned)larger(state->bits, kernels->lane_bits);
    DensePass pass = {.block_bits = (unsigned)smaller(bits, larger(wanted, low_bits + MAX_DENSE_TARGETS))};
    pass.inner = gates_choose_bits(gates, bits, bit_mask(low_bits) - 1, pass.block_bits);
    pass.block_count = (size_t)1 << (bits - pass.block_bits);
    if (pass_compile(worker, &pass, gates)) {
        PassJob job = {state, &pass, smaller(TASKS, pass.block_count)};
        parallel_for(worker, job.task_count, dense_size(state) * (2 + pass.ops.count) / 4, run_blocks, &job);
    }
    LIST_RELEASE(pass.ops);
    arena_release(&pass.arena);
}

static bool apply_in_blocks(Worker *worker, Dense *state, const Step *steps, size_t count, Amplitude *phase) {
    Gates gates;
    double started = seconds_now();
    gates_translate(worker, &gates, state, steps, count, phase);
    for (; gates.first != NO_GATE && !failed(worker); started = seconds_now(), count = 0) {
        run_pass(worker, state, &gates);
        profile_pass(worker->profile, SQ_PASS_DENSE, started, count, dense_size(state));
    }
    LIST_RELEASE(gates.list);
    return !failed(worker);
}

bool dense_apply(Worker *worker, Dense *state, const Step *steps, size_t count, Amplitude *phase) {
    for (size_t at = 0, end; at < count; at = end + 1) {
        for (end = at; end < count && steps[end].target_count <= MAX_DENSE_TARGETS;)
            end++;
        if (end > at && !apply_in_blocks(worker, state, steps + at, end - at, phase)) return false;
        if (end < count && !dense_mix_wide(worker, state, &steps[end])) return false;
    }
    return !failed(worker);
}
