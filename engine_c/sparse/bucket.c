#include "sparse/bucket.h"

enum {
    TOLERATED_GROWTH = 4,
};

static bool changes_value(const Step *mix, size_t value) {
    size_t size = (size_t)1 << mix->target_count;
    for (size_t k = 0; k < size; k++)
        if (k != value && !(is_zero(mix->matrix[value * size + k]) && is_zero(mix->matrix[k * size + value])))
            return true;
    return magnitude(mix->matrix[value * size + value] - AMPLITUDE_ONE) > ENTRY_TOLERANCE;
}

void mixer_prepare(Mixer *mixer, const Step *mix) {
    mixer->step = mix;
    mixer->width = 0;
    for (size_t value = 0; value < (size_t)1 << mix->target_count; value++) {
        mixer->slot_of[value] = changes_value(mix, value) ? (uint8_t)mixer->width : NO_SLOT;
        if (mixer->slot_of[value] != NO_SLOT) mixer->value_of[mixer->width++] = (uint8_t)value;
    }
}

static bool reserve(Worker *worker, Branches *bucket, size_t capacity) {
    if (capacity > UINT32_MAX) return fail(worker, SQ_OUT_OF_MEMORY);
    size_t key_bytes = bucket->words * sizeof(uint64_t);
    bucket->keys = scratch(worker, SCRATCH_BUCKET_KEYS, capacity * key_bytes, bucket->count * key_bytes);
    bucket->amplitudes = scratch(worker, SCRATCH_BUCKET_AMPLITUDES, capacity * sizeof(Amplitude),
                                 bucket->count * sizeof(Amplitude));
    return bucket->keys && bucket->amplitudes;
}

static bool apply_mix(Worker *worker, Branches *bucket, const Mixer *mixer) {
    const SparseKernels *kernels = sparse_kernels(worker);
    uint32_t *selected =
        scratch(worker, SCRATCH_SELECTION, (bucket->count * mixer->width + 1) * sizeof *selected, 0);
    if (!selected) return false;
    size_t count = kernels->select(bucket, mixer, selected);
    return !count || (reserve(worker, bucket, bucket->count + count * (mixer->width - 1) + 1) &&
                      kernels->join(worker, bucket, mixer, selected, count));
}

bool bucket_apply(Worker *worker, PageList *source, const MixGates *gates, size_t first, PageList *output) {
    if (!source->count) return true;
    Branches bucket = {.words = source->items[0]->branches.words};
    if (!reserve(worker, &bucket, pages_branch_count(source))) return false;
    for (size_t i = 0; i < source->count; i++)
        branches_append(&bucket, &source->items[i]->branches);
    pages_release(worker, source);

    size_t limit = TOLERATED_GROWTH * larger(bucket.count / 2, tuning(worker)->bucket_branches), next = first;
    for (; next < gates->count; next++) {
        if (gates->steps[next].kind != STEP_MIX)
            sparse_kernels(worker)->apply(&bucket, &gates->steps[next]);
        else if (bucket.count > limit)
            break;
        else if (!apply_mix(worker, &bucket, &gates->mixers[next]))
            return false;
        raise_to(&worker->engine->profile.peak_branches, bucket.count);
    }
    return pages_write(worker, output, &bucket, next);
}
