#include "dense/wide.h"

#include "dense/gates.h"

enum {
    TASK_TERMS = 1 << 18,
    PIECE = 256, /* entries that take a prepared state together */
};

typedef struct {
    const Dense *state;
    const Step *mix;
    uint64_t targets;
    Match controls;

    WideMatrix wide;
    size_t group_count, task_groups;

    size_t rows_in_piece[PIECE];
    bool writes_sources;
} WideJob;

static void mix_groups(Worker *worker, void *context, size_t task) {
    const WideJob *job = context;
    const DenseKernels *kernels = dense_kernels(worker);
    size_t lanes = (size_t)1 << kernels->lane_bits, fixed = job->targets | job->controls.mask;
    void *room = scratch(worker, SCRATCH_BLOCK, job->wide.size * lanes * kernels->amplitude_bytes, 0);
    size_t index = deposit(task * job->task_groups, ~fixed), groups[1 << MAX_LANE_BITS];
    for (size_t left = job->task_groups, count; room && left; left -= count) {
        for (count = 0; count < smaller(lanes, left); index = next_free(index, fixed))
            groups[count++] = index | job->controls.value;
        kernels->mix_wide(job->state->data, &job->wide, groups, count, room);
    }
}

static bool apply_matrix(Worker *worker, WideJob *job) {
    size_t size = step_rows(job->mix), *offsets = allocate_zeroed(worker, size, sizeof *offsets);
    if (!offsets) return false;
    for (size_t row = 1; row < size; row++)
        offsets[row] =
            offsets[row & (row - 1)] | bit_mask(job->state->bit_of[job->mix->wires[lowest_bit(row)]]);
    job->wide = (WideMatrix){size, offsets, job->mix->matrix};
    job->group_count = dense_size(job->state) >> count_bits(job->targets | job->controls.mask);
    job->task_groups = smaller(job->group_count, larger(1 << MAX_LANE_BITS, TASK_TERMS / size / size));
    parallel_for(worker, job->group_count / job->task_groups, job->group_count * size * size / 2, mix_groups,
                 job);
    memory_release(offsets);
    return !failed(worker);
}

static size_t row_of(const WideJob *job, size_t index) {
    size_t row = 0;
    for (size_t t = 0; t < job->mix->target_count; t++)
        row |= (index >> job->state->bit_of[job->mix->wires[t]] & 1) << t;
    return row;
}

/* Each entry is its row's amplitude times a source: the entry whose targets are all 0. */
static void prepare_piece(Worker *worker, void *context, size_t piece) {
    const WideJob *job = context;
    size_t start = piece * PIECE, count = smaller(PIECE, dense_size(job->state));
    if (job->writes_sources != !(start & job->targets)) return;
    const Amplitude *column = job->mix->matrix + row_of(job, start);
    Amplitude sources[PIECE], results[PIECE];
    dense_kernels(worker)->read(job->state->data, start & ~job->targets, count, -1, sources);
    for (size_t i = 0; i < count; i++)
        results[i] = multiply(sources[i & ~job->targets], column[job->rows_in_piece[i]]);
    dense_kernels(worker)->write(job->state->data, start, count, results);
}

static bool prepare(Worker *worker, WideJob *job) {
    size_t size = dense_size(job->state), pieces = divide_up(size, PIECE);
    for (size_t i = 0; i < smaller(PIECE, size); i++)
        job->rows_in_piece[i] = row_of(job, i);
    if (!parallel_for(worker, pieces, 2 * size, prepare_piece, job)) return false;
    job->writes_sources = true;
    return parallel_for(worker, pieces, 2 * size / step_rows(job->mix), prepare_piece, job);
}

bool dense_mix_wide(Worker *worker, Dense *state, const Step *mix) {
    WideJob job = {.state = state, .mix = mix};
    if (!translate_controls(state, mix, &job.controls)) return true;
    for (size_t t = 0; t < mix->target_count; t++)
        job.targets |= bit_mask(state->bit_of[mix->wires[t]]);
    double started = seconds_now();
    if (spend(worker, wide_mix_cost(mix) * (double)dense_size(state)))
        (mix->prepares ? prepare : apply_matrix)(worker, &job);
    profile_pass(worker->profile, SQ_PASS_DENSE, started, 1, dense_size(state));
    return !failed(worker);
}
