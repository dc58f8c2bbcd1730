#include "sparse/bucket.h"

#include "sparse/join.h"
#include "sparse/wide.h"

enum {
    TOLERATED_GROWTH = 4,
};

bool bucket_apply(Worker *worker, PageList *source, const MixGates *gates, size_t first, PageList *output) {
    if (!source->count) return true;
    Branches bucket = {.words = source->items[0]->branches.words};
    if (!bucket_reserve(worker, &bucket, pages_branch_count(source))) return false;
    for (size_t i = 0; i < source->count; i++)
        branches_append(&bucket, &source->items[i]->branches);
    pages_release(worker, source);
    if (!has_slots(gates->steps)) return join_wide(worker, &bucket, gates->mixers, output);

    size_t limit = TOLERATED_GROWTH * larger(divide_up(bucket.count, 2), tuning(worker)->bucket_branches),
           next = first;
    while (next < gates->count) {
        if (gates->steps[next].kind != STEP_MIX) {
            sparse_kernels(worker)->apply(&bucket, &gates->steps[next++]);
            continue;
        }
        if (bucket.count > limit) break;
        if (!join(worker, &bucket, &gates->mixers[next])) return false;
        next += gates->mixers[next].step_count;
        raise_to(&worker->engine->peak_branches, bucket.count);
    }
    return pages_write(worker, output, &bucket, next);
}
