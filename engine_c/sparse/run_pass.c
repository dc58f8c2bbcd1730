/* A run of gates that change each branch alone, applied page by page in one pass. */
#include "platform/parallel.h"
#include "sparse/passes.h"
#include "sparse/slicer.h"

enum {
    TASK_PAGES = 8,
};

typedef struct {
    const Sparse *state;
    const Step *steps;
    const SlicedRun *sliced;
    atomic_size_t count; /* of steps; a rehearsal lowers it to the first reset that finds a 1 */
} RunJob;

typedef void PageWork(Worker *worker, RunJob *job, const Branches *page);

typedef struct {
    RunJob *job;
    PageWork *work;
} PageLoop;

static void page_task(Worker *worker, void *context, size_t task) {
    PageLoop *loop = context;
    const PageList *pages = &loop->job->state->pages;
    for (size_t i = task * TASK_PAGES; i < smaller((task + 1) * TASK_PAGES, pages->count); i++)
        loop->work(worker, loop->job, &pages->items[i]->branches);
}

static void for_each_page(Worker *worker, RunJob *job, size_t page_nanoseconds, PageWork *work) {
    size_t pages = job->state->pages.count;
    parallel_for(worker, divide_up(pages, TASK_PAGES), pages * page_nanoseconds, page_task,
                 &(PageLoop){job, work});
}

static void stop_at(RunJob *job, size_t step) {
    size_t count = atomic_load(&job->count);
    while (step < count && !atomic_compare_exchange_weak(&job->count, &count, step)) {
    }
}

/* The resets are known to find 0. */
static void apply_directly(Worker *worker, RunJob *job, const Branches *page) {
    const SparseKernels *kernels = sparse_kernels(worker);
    for (size_t i = 0, count = job->count; i < count; i++)
        if (job->steps[i].kind != STEP_RESET) kernels->apply(page, &job->steps[i]);
}

static void check_directly(Worker *worker, RunJob *job, const Branches *page) {
    const SparseKernels *kernels = sparse_kernels(worker);
    for (size_t i = 0; i < job->count; i++)
        if (kernels->any_one(page, job->steps[i].wires[0])) stop_at(job, i);
}

/* Takes the gates up to the first reset, or the resets up to the first gate, until a reset finds a 1. */
static size_t run_directly(Worker *worker, Sparse *state, const Step *steps, size_t count) {
    for (size_t done = 0, length; done < count; done += length) {
        bool resets = steps[done].kind == STEP_RESET;
        for (length = 1; done + length < count && (steps[done + length].kind == STEP_RESET) == resets;)
            length++;
        RunJob job = {state, steps + done, NULL, length};
        for_each_page(worker, &job, length * PAGE_BRANCHES / 2, resets ? check_directly : apply_directly);
        if (job.count < length) return done + job.count;
    }
    return count;
}

static void rehearse_sliced(Worker *worker, RunJob *job, const Branches *page) {
    stop_at(job, sliced_rehearse(worker, job->sliced, page, false));
}

static void apply_sliced(Worker *worker, RunJob *job, const Branches *page) {
    sliced_apply(worker, job->sliced, page);
}

/* With `checked`, the resets are known to find 0. */
static size_t run_sliced(Worker *worker, Sparse *state, const Step *steps, size_t count, bool checked) {
    SlicedRun run;
    RunJob job = {state, steps, &run, count};
    if (sliced_run_compile(worker, &run, steps, count, state->words)) {
        size_t nanoseconds = sliced_page_nanoseconds(&run);
        if (run.checks.count && !checked) for_each_page(worker, &job, nanoseconds, rehearse_sliced);
        if (job.count == count) for_each_page(worker, &job, nanoseconds, apply_sliced);
    }
    sliced_run_release(&run);
    return job.count == count || !job.count ? job.count : run_sliced(worker, state, steps, job.count, true);
}

size_t sparse_rehearse(Worker *worker, const Sparse *state, const Step *steps, size_t count) {
    double started = seconds_now();
    SlicedRun run;
    RunJob job = {state, steps, &run, count};
    if (sliced_run_compile(worker, &run, steps, count, state->words))
        for_each_page(worker, &job, sliced_page_nanoseconds(&run), rehearse_sliced);
    sliced_run_release(&run);
    profile_pass(worker->profile, SQ_PASS_SLICED, started, 0, state->count);
    return job.count;
}

size_t run_pass(Worker *worker, Sparse *state, const Step *steps, size_t count) {
    double started = seconds_now();
    size_t page_branches = state->count / state->pages.count, words = smaller(state->words, count);
    /* Compiling a gate costs about as much as applying it directly to 16 branches. */
    bool sliced = count * page_branches >= tuning(worker)->slice_work * words &&
                  page_branches * 256 >= tuning(worker)->slice_work;
    size_t done =
        sliced ? run_sliced(worker, state, steps, count, false) : run_directly(worker, state, steps, count);
    profile_pass(worker->profile, sliced ? SQ_PASS_SLICED : SQ_PASS_DIRECT, started, done, state->count);
    return done;
}
