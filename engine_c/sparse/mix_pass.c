/* Interference needs groups, not order: the branches are partitioned once by the qubits that the pass leaves
 * idle, and each bucket then takes all of the pass's gates by itself. */
#include <string.h>

#include "platform/parallel.h"
#include "sparse/bucket.h"
#include "sparse/partition.h"
#include "sparse/passes.h"
#include "sparse/touched.h"

enum {
    /* A group can hold 2^MAX_MOVED branches, and must fit a bucket. */
    MAX_MOVED = 12,
    /* A longer run between two mixes is cheaper as a pass of its own. */
    MAX_GAP = 12,
    MAX_GATES = 64,
    /* Buckets that share their output pages, which leaves fewer pages part full. */
    TASK_BUCKETS = 4,
    GATE_NANOSECONDS = 5,
};

typedef struct {
    MixGates gates;
    size_t first; /* the gate to start from */
    const uint64_t *idle;
    PageList *partitions;
    size_t partition_count;
    size_t buckets_per_partition;
    size_t task_count;
    PageList *outputs; /* for each task */
} MixJob;

/* How many steps the pass takes. Clears the qubits that they move in `idle`. */
static size_t choose_steps(const Step *steps, size_t count, uint64_t *idle) {
    if (!has_slots(steps)) {
        for (size_t t = 0; t < steps->target_count; t++)
            set_bit(idle, steps->wires[t], false);
        return 1;
    }
    size_t taken = 0, moved_count = 0, moved_by_taken = 0;
    uint32_t moved[MAX_MOVED + MAX_MIXER_TARGETS];
    for (size_t i = 0; i < smaller(count, MAX_GATES) && i - taken <= MAX_GAP && is_gate(&steps[i]); i++) {
        if (!has_slots(&steps[i])) break;
        for (size_t t = 0; t < steps[i].target_count; t++) {
            if (get_bit(idle, steps[i].wires[t])) moved[moved_count++] = steps[i].wires[t];
            set_bit(idle, steps[i].wires[t], false);
        }
        if (moved_count > MAX_MOVED) break;
        if (steps[i].kind == STEP_MIX) {
            taken = i + 1;
            moved_by_taken = moved_count;
        }
    }
    while (moved_count > moved_by_taken)
        set_bit(idle, moved[--moved_count], true);
    return taken;
}

static void join_partition(Worker *worker, const MixJob *job, PageList *partition, PageList *output) {
    if (job->buckets_per_partition == 1 || !partition->count) {
        bucket_apply(worker, partition, &job->gates, job->first, output);
        return;
    }
    PageList *buckets =
        partition_pages(worker, partition, job->idle, 0xC2B2AE3D27D4EB4Fu, job->buckets_per_partition);
    for (size_t i = 0; i < job->buckets_per_partition && keep_going(worker); i++)
        bucket_apply(worker, &buckets[i], &job->gates, job->first, output);
    partitions_release(worker, buckets, job->buckets_per_partition);
}

static void join_task(Worker *worker, void *context, size_t task) {
    const MixJob *job = context;
    size_t end = share_start(job->partition_count, job->task_count, task + 1);
    for (size_t i = share_start(job->partition_count, job->task_count, task); i < end && !failed(worker); i++)
        join_partition(worker, job, &job->partitions[i], &job->outputs[task]);
}

/* Empties `source`, whose branches have had the gates before `job.first`, into `output`. */
static void partition_and_join(Worker *worker, MixJob job, PageList *source, PageList *output) {
    Profile *profile = worker->profile;
    size_t branches = pages_branch_count(source), gates = job.gates.count - job.first;
    size_t buckets = divide_up(branches, tuning(worker)->bucket_branches);
    double started = seconds_now();
    if (buckets <= 2) {
        bucket_apply(worker, source, &job.gates, job.first, output);
    } else {
        /* Two scatters are best made even. One is preferred while its buckets are at most twice too large. */
        size_t most = tuning(worker)->max_partitions;
        job.partition_count =
            smaller(most, buckets <= 2 * most ? buckets : 2 * (size_t)sqrt((double)buckets));
        job.buckets_per_partition =
            buckets <= 2 * most ? 1 : smaller(most, divide_up(buckets, job.partition_count));
        job.task_count = smaller(job.partition_count, divide_up(buckets, TASK_BUCKETS));
        job.partitions = partition_pages(worker, source, job.idle, 0x8CB92BA72F3D8DD7u, job.partition_count);
        profile_pass(profile, SQ_PASS_PARTITION, started, 0, branches);
        started = seconds_now();
        job.outputs = allocate_zeroed(worker, job.task_count, sizeof(PageList));
        if (!failed(worker))
            parallel_for(worker, job.task_count, branches * gates * GATE_NANOSECONDS, join_task, &job);
        if (job.outputs) pages_collect(worker, output, job.outputs, job.task_count);
        memory_release(job.outputs);
        partitions_release(worker, job.partitions, job.partition_count);
    }
    pages_release(worker, source);
    profile_pass(profile, SQ_PASS_JOIN, started, job.first ? 0 : gates, branches);
}

/* Moves the pages that are furthest behind to `behind`, and returns how far they are. */
static size_t take_furthest_behind(Worker *worker, PageList *pages, size_t goal, PageList *behind) {
    size_t least = goal, kept = 0;
    for (size_t i = 0; i < pages->count; i++)
        least = smaller(least, pages->items[i]->progress);
    if (least == goal || !LIST_RESERVE(worker, *behind, pages->count)) return goal;
    for (size_t i = 0; i < pages->count; i++) {
        if (pages->items[i]->progress == least)
            behind->items[behind->count++] = pages->items[i];
        else
            pages->items[kept++] = pages->items[i];
    }
    pages->count = kept;
    return least;
}

/* Returns how many of the gates it applied. */
static size_t apply_gates(Worker *worker, Sparse *state, MixGates gates, const uint64_t *idle) {
    MixJob job = {.gates = gates, .idle = idle};
    PageList source = state->pages;
    state->pages = (PageList){0};
    while (job.first < gates.count) {
        size_t visits = pages_branch_count(&source) * (gates.count - job.first);
        charge(worker, SQ_COST_KEY_WORD * (double)visits * (double)(state->words - 1));
        partition_and_join(worker, job, &source, &state->pages);
        if (!keep_going(worker)) break;
        state->count = pages_branch_count(&state->pages);
        note_size(worker, state->count);
        job.first = take_furthest_behind(worker, &state->pages, gates.count, &source);
    }
    return failed(worker) ? job.first : gates.count;
}

static uint64_t *all_idle(Worker *worker, const Sparse *state) {
    uint64_t *idle = allocate(worker, state->words, sizeof *idle);
    return idle ? memset(idle, 0xFF, state->words * sizeof *idle) : NULL;
}

size_t mix_pass(Worker *worker, Sparse *state, const Step *steps, size_t count) {
    uint64_t *idle = all_idle(worker, state);
    if (!idle) return 0;
    count = choose_steps(steps, count, idle);
    Mixer mixers[MAX_GATES];
    for (size_t i = 0; i < count; i += steps[i].kind == STEP_MIX ? mixers[i].step_count : 1)
        if (steps[i].kind == STEP_MIX) mixer_prepare(&mixers[i], steps + i, count - i);

    Sparse touched;
    bool apart = take_touched(worker, state, steps, count, &touched);
    count = apply_gates(worker, apart ? &touched : state, (MixGates){steps, mixers, count}, idle);
    if (apart) return_touched(worker, state, &touched);
    memory_release(idle);
    return count;
}

bool sparse_rotate(Worker *worker, Sparse *state, uint32_t target, Angle angle) {
    uint64_t *idle = all_idle(worker, state);
    if (!idle) return false;
    set_bit(idle, target, false);
    Step step = {.kind = STEP_MIX, .target_count = 1, .wires = &target};
    Mixer mixer = {.step = &step,
                   .step_count = 1,
                   .targets = {target},
                   .target_count = 1,
                   .width = 2,
                   .slot_of = {0, 1},
                   .value_of = {0, 1},
                   .angle = angle};
    apply_gates(worker, state, (MixGates){&step, &mixer, 1}, idle);
    memory_release(idle);
    return !failed(worker);
}
