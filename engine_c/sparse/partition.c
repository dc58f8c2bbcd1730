/* The source is taken in waves, so that the pages of one wave can receive the next. Within a wave each share
 * of the pages first counts its branches for each partition; those counts then tell it where to write. */
#include "sparse/partition.h"

#include <string.h>

#include "platform/parallel.h"
#include "sparse/kernels.h"

enum {
    WAVES = 16,
    SHARES_PER_THREAD = 2,
    BRANCH_NANOSECONDS = 3,
    TASK_PARTITIONS = CACHE_LINE / sizeof(uint32_t),
};

typedef struct {
    const uint64_t *idle;
    uint64_t salt;
    size_t words;
    PageList *partitions;
    size_t partition_count;

    Page **pages; /* of the wave */
    size_t page_count;
    size_t share_count;
    uint16_t *ids;     /* each branch's partition */
    uint32_t *offsets; /* for each share and partition: its count, then where it starts after `filled` */
    size_t *filled;    /* branches in each partition before the wave */
} Wave;

static void count_share(Worker *worker, void *job, size_t share) {
    Wave *wave = job;
    uint32_t *counts = wave->offsets + share * wave->partition_count;
    memset(counts, 0, wave->partition_count * sizeof *counts);
    size_t end = share_start(wave->page_count, wave->share_count, share + 1);
    for (size_t i = share_start(wave->page_count, wave->share_count, share); i < end; i++)
        sparse_kernels(worker)->assign(&wave->pages[i]->branches, wave->idle, wave->salt,
                                       wave->partition_count, wave->ids + i * PAGE_BRANCHES, counts);
}

static size_t list_size(const PageList *pages) {
    return pages->count ? (pages->count - 1) * PAGE_BRANCHES + pages->items[pages->count - 1]->branches.count
                        : 0;
}

static bool make_room(Worker *worker, Wave *wave, size_t partition) {
    uint32_t added = 0;
    for (size_t share = 0; share < wave->share_count; share++) {
        uint32_t *offset = &wave->offsets[share * wave->partition_count + partition], count = *offset;
        *offset = added;
        added += count;
    }
    PageList *pages = &wave->partitions[partition];
    wave->filled[partition] = list_size(pages);
    while (added) {
        Page *last = pages->count ? pages->items[pages->count - 1] : NULL;
        if ((!last || last->branches.count == PAGE_BRANCHES) &&
            !(last = pages_add(worker, pages, wave->words)))
            return false;
        size_t taken = smaller(added, PAGE_BRANCHES - last->branches.count);
        last->branches.count += taken;
        added -= (uint32_t)taken;
    }
    return true;
}

static void make_rooms(Worker *worker, void *job, size_t task) {
    Wave *wave = job;
    size_t end = smaller((task + 1) * TASK_PARTITIONS, wave->partition_count);
    for (size_t partition = task * TASK_PARTITIONS; partition < end && make_room(worker, wave, partition);)
        partition++;
}

static Cursor cursor_at(const PageList *pages, size_t position) {
    if (!pages->count) return (Cursor){0};
    Page *const *page = pages->items + position / PAGE_BRANCHES;
    size_t index = position % PAGE_BRANCHES;
    if (!index) return (Cursor){.next_page = page};
    const Branches *branches = &(*page)->branches;
    return (Cursor){key_at(branches, index), branches->amplitudes + index, PAGE_BRANCHES - index, page + 1};
}

static void scatter_share(Worker *worker, void *job, size_t share) {
    Wave *wave = job;
    Cursor *cursors = scratch(worker, SCRATCH_CURSORS, wave->partition_count * sizeof *cursors, 0);
    if (!cursors) return;
    const uint32_t *offsets = wave->offsets + share * wave->partition_count;
    for (size_t p = 0; p < wave->partition_count; p++)
        cursors[p] = cursor_at(&wave->partitions[p], wave->filled[p] + offsets[p]);
    size_t end = share_start(wave->page_count, wave->share_count, share + 1);
    for (size_t i = share_start(wave->page_count, wave->share_count, share); i < end; i++) {
        sparse_kernels(worker)->scatter(&wave->pages[i]->branches, wave->ids + i * PAGE_BRANCHES, cursors);
        page_release(worker, &wave->pages[i]);
    }
}

static void run_wave(Worker *worker, Wave *wave) {
    size_t work = wave->page_count * PAGE_BRANCHES * BRANCH_NANOSECONDS;
    if (parallel_for(worker, wave->share_count, work, count_share, wave) &&
        parallel_for(worker, divide_up(wave->partition_count, TASK_PARTITIONS), work, make_rooms, wave))
        parallel_for(worker, wave->share_count, work, scatter_share, wave);
}

PageList *partition_pages(Worker *worker, PageList *source, const uint64_t *idle, uint64_t salt,
                          size_t count) {
    /* A wave's branches are counted in 32 bits. */
    size_t wave_pages = smaller(larger(tuning(worker)->wave_pages, source->count / WAVES), 1 << 16);
    wave_pages = smaller(wave_pages, source->count);
    size_t shares = larger(1, worker->team_size) * SHARES_PER_THREAD;
    Wave wave = {
        .idle = idle,
        .salt = salt,
        .words = source->items[0]->branches.words,
        .partitions = allocate_zeroed(worker, count, sizeof(PageList)),
        .partition_count = count,
        .ids = allocate(worker, wave_pages * PAGE_BRANCHES, sizeof(uint16_t)),
        .offsets = allocate(worker, shares * count, sizeof(uint32_t)),
        .filled = allocate(worker, count, sizeof(size_t)),
    };
    for (size_t start = 0; start < source->count && keep_going(worker); start += wave_pages) {
        wave.pages = source->items + start;
        wave.page_count = smaller(wave_pages, source->count - start);
        wave.share_count = smaller(shares, wave.page_count);
        run_wave(worker, &wave);
    }
    pages_release(worker, source);
    memory_release(wave.ids);
    memory_release(wave.offsets);
    memory_release(wave.filled);
    if (!failed(worker)) return wave.partitions;
    partitions_release(worker, wave.partitions, count);
    return NULL;
}

void partitions_release(Worker *worker, PageList *partitions, size_t count) {
    for (size_t i = 0; partitions && i < count; i++)
        pages_release(worker, &partitions[i]);
    memory_release(partitions);
}
