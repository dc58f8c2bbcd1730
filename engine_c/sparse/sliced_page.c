/* Runs compiled plane operations on one page. */
#include <string.h>

#include "sparse/slicer.h"

static Plane *slice_page(Worker *worker, const SlicedRun *run, const Branches *page) {
    Plane *planes = scratch(worker, SCRATCH_PLANES, (KEY_PLANES + 64 * run->words.count) * sizeof(Plane), 0);
    if (!planes) return NULL;
    if (run->flushes.count) memset(planes + PHASE_PLANES, 0, 64 * sizeof(Plane));
    memset(planes + ONES_PLANE, 0xFF, sizeof(Plane));
    memset(planes + SPARE_PLANES, 0, 2 * sizeof(Plane));
    for (size_t slot = 0; slot < run->words.count; slot++)
        sparse_kernels(worker)->slice(page, run->words.items[slot].word, planes + KEY_PLANES + 64 * slot);
    return planes;
}

static bool plane_is_zero(const Plane *plane) {
    uint64_t seen = 0;
    for (size_t i = 0; i < PAGE_BRANCHES / 64; i++)
        seen |= plane->words[i];
    return !seen;
}

static void finish_page(Worker *worker, const SlicedRun *run, const Branches *page, Plane *planes,
                        size_t ops_done) {
    const SparseKernels *kernels = sparse_kernels(worker);
    kernels->run_ops(planes, run->ops.items + ops_done, run->ops.count - ops_done);
    for (size_t slot = 0; slot < run->words.count; slot++)
        if (run->words.items[slot].changed)
            kernels->unslice(page, run->words.items[slot].word, planes + KEY_PLANES + 64 * slot);
}

size_t sliced_rehearse(Worker *worker, const SlicedRun *run, const Branches *page, bool move_keys) {
    Plane *planes = slice_page(worker, run, page);
    if (!planes) return SIZE_MAX;
    size_t done = 0;
    for (size_t i = 0; i < run->checks.count; i++) {
        const ZeroCheck *check = &run->checks.items[i];
        sparse_kernels(worker)->run_ops(planes, run->ops.items + done, check->op_count - done);
        done = check->op_count;
        if (!plane_is_zero(&planes[check->plane])) return check->step;
    }
    if (move_keys) finish_page(worker, run, page, planes, done);
    return SIZE_MAX;
}

void sliced_apply(Worker *worker, const SlicedRun *run, const Branches *page) {
    const SparseKernels *kernels = sparse_kernels(worker);
    Plane *planes = slice_page(worker, run, page);
    if (!planes) return;
    size_t done = 0;
    for (size_t i = 0; i < run->flushes.count; i++) {
        const PhaseFlush *flush = &run->flushes.items[i];
        kernels->run_ops(planes, run->ops.items + done, flush->op_count - done);
        done = flush->op_count;
        kernels->apply_phases(page, planes + PHASE_PLANES, run->tables.items + flush->first_table,
                              flush->table_count);
    }
    finish_page(worker, run, page, planes, done);
}
