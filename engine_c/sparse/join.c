#include "sparse/join.h"

#include <string.h>

bool bucket_reserve(Worker *worker, Branches *bucket, size_t capacity) {
    if (capacity > UINT32_MAX) return fail(worker, SQ_OUT_OF_MEMORY);
    size_t key_bytes = bucket->words * sizeof(uint64_t), amplitude_bytes = sizeof(Amplitude);
    bucket->keys = scratch(worker, SCRATCH_BUCKET_KEYS, capacity * key_bytes, bucket->count * key_bytes);
    bucket->amplitudes = scratch(worker, SCRATCH_BUCKET_AMPLITUDES, capacity * amplitude_bytes,
                                 bucket->count * amplitude_bytes);
    return bucket->keys && bucket->amplitudes;
}

static bool prepare_search(Worker *worker, Groups *groups, const Mixer *mixer, size_t words) {
    groups->table_bits = log2_up(4 * groups->selected);
    size_t entries = (size_t)1 << groups->table_bits;
    size_t key_words = (1 + mixer->width + 2 + groups->selected + MAX_LANES) * words;
    size_t bytes = key_words * sizeof(uint64_t) + (entries + groups->selected) * sizeof(uint32_t);
    if (!(groups->idle = scratch(worker, SCRATCH_GROUPS, bytes, 0))) return false;
    groups->patterns = groups->idle + words;
    groups->keys = groups->patterns + mixer->width * words;
    groups->table = memset(groups->idle + key_words, 0, entries * sizeof(uint32_t));
    groups->numbers = groups->table + entries;

    memset(groups->idle, 0xFF, words * sizeof(uint64_t));
    memset(groups->patterns, 0, mixer->width * words * sizeof(uint64_t));
    for (size_t t = 0; t < mixer->step->target_count; t++)
        set_bit(groups->idle, mixer->step->wires[t], false);
    for (size_t t = 0; t < mixer->target_count; t++) {
        set_bit(groups->idle, mixer->targets[t], false);
        for (size_t slot = 0; slot < mixer->width; slot++)
            set_bit(groups->patterns + slot * words, mixer->targets[t], mixer->value_of[slot] >> t & 1);
    }
    return true;
}

/* The results go to the selected branches' places, and then to new ones at the bucket's end. One place is
 * spare, since a result is written before it is known to be kept. */
static bool prepare_results(Worker *worker, Groups *groups, Branches *bucket, size_t width) {
    size_t places = groups->count * width + 1, size = sizeof *groups->places;
    groups->slots =
        scratch(worker, SCRATCH_SLOTS, (groups->count + MAX_LANES) * width * sizeof(Amplitude), 0);
    groups->places = scratch(worker, SCRATCH_PLACES, places * size, groups->selected * size);
    if (failed(worker) || !bucket_reserve(worker, bucket, bucket->count + places - groups->selected))
        return false;
    uint32_t *added = groups->places + groups->selected;
    for (uint32_t i = 0, count = (uint32_t)(places - groups->selected), end = (uint32_t)bucket->count;
         i < count; i++)
        added[i] = end + i;
    return true;
}

/* Moves branches from the bucket's end into the empty places, which are in rising order. */
static void close_gaps(Branches *bucket, const uint32_t *gap, const uint32_t *gaps_end) {
    size_t count = bucket->count;
    while (gap < gaps_end) {
        if (gaps_end[-1] == --count) {
            gaps_end--;
            continue;
        }
        copy_words(key_at(bucket, *gap), key_at(bucket, count), bucket->words);
        bucket->amplitudes[*gap++] = bucket->amplitudes[count];
    }
    bucket->count = count;
}

bool group_branches(Worker *worker, const Branches *bucket, const Mixer *mixer, Groups *groups) {
    const SparseKernels *kernels = sparse_kernels(worker);
    *groups = (Groups){.places = scratch(worker, SCRATCH_PLACES, bucket->count * sizeof(uint32_t), 0)};
    if (!groups->places) return false;
    groups->selected = kernels->select(bucket, mixer, groups->places);
    if (groups->selected && prepare_search(worker, groups, mixer, bucket->words))
        kernels->find_groups(groups, bucket);
    return !failed(worker);
}

bool join(Worker *worker, Branches *bucket, const Mixer *mixer) {
    Groups groups;
    if (!group_branches(worker, bucket, mixer, &groups)) return false;
    if (!groups.selected) return true;
    if (!prepare_results(worker, &groups, bucket, mixer->width)) return false;

    size_t written = sparse_kernels(worker)->mix_groups(&groups, bucket, mixer);
    if (written >= groups.selected)
        bucket->count += written - groups.selected;
    else
        close_gaps(bucket, groups.places + written, groups.places + groups.selected);
    return true;
}
