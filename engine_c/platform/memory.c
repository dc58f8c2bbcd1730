#define _GNU_SOURCE
#include "platform/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "platform/bits.h"

enum {
    HUGE_PAGE = 2 << 20,
};

/* Stands in the cache line before each block. */
typedef struct {
    Memory *memory;
    size_t bytes;
    void *origin;
} Header;

static Header *header_of(void *block) {
    return (Header *)((char *)block - CACHE_LINE);
}

static bool charge(Memory *memory, size_t bytes) {
    size_t used = atomic_load(&memory->used);
    do {
        if (bytes > memory->budget - used) return false;
    } while (!atomic_compare_exchange_weak(&memory->used, &used, used + bytes));
    raise_to(&memory->peak, used + bytes);
    return true;
}

static size_t mapped_length(size_t bytes) {
    return bytes + HUGE_PAGE + CACHE_LINE;
}

/* Faulting in small pages one by one can cost more than the gates, so large blocks ask for huge pages. */
static void *map_huge(size_t bytes, void **origin) {
    *origin = mmap(NULL, mapped_length(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (*origin == MAP_FAILED) return NULL;
    char *block = (char *)*origin + CACHE_LINE;
    block += -(uintptr_t)block % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(block, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return block;
}

static void *take_from_heap(size_t bytes, void **origin) {
    *origin = malloc(bytes + 2 * CACHE_LINE);
    if (!*origin) return NULL;
    char *block = (char *)*origin + CACHE_LINE;
    return block + -(uintptr_t)block % CACHE_LINE;
}

static void *obtain(Memory *memory, size_t bytes) {
    void *origin;
    void *block = bytes >= HUGE_PAGE ? map_huge(bytes, &origin) : take_from_heap(bytes, &origin);
    if (block) *header_of(block) = (Header){memory, bytes, origin};
    return block;
}

static void give_back(Header header) {
    if (header.bytes >= HUGE_PAGE)
        munmap(header.origin, mapped_length(header.bytes));
    else
        free(header.origin);
}

void *memory_allocate(Memory *memory, size_t bytes) {
    if (bytes > SIZE_MAX / 2 || !charge(memory, bytes)) return NULL;
    void *block = obtain(memory, bytes);
    if (!block) atomic_fetch_sub(&memory->used, bytes);
    return block;
}

/* Leaves the source mapped but without memory, so that no other mapping can take its addresses. */
static void move_huge_page(char *to, char *from) {
#ifdef MREMAP_DONTUNMAP
    if (mremap(from, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP, to) !=
        MAP_FAILED)
        return;
#endif
    memcpy(to, from, HUGE_PAGE);
    madvise(from, HUGE_PAGE, MADV_DONTNEED);
}

void *memory_resize(void *block, size_t bytes) {
    Header old = *header_of(block);
    size_t kept = smaller(old.bytes, bytes);
    if (bytes > SIZE_MAX / 2 || !charge(old.memory, bytes - kept)) return NULL;
    char *resized = obtain(old.memory, bytes);
    atomic_fetch_sub(&old.memory->used, (resized ? old.bytes : bytes) - kept);
    if (!resized) return NULL;
    size_t moved = 0;
    for (; moved + HUGE_PAGE <= kept; moved += HUGE_PAGE)
        move_huge_page(resized + moved, (char *)block + moved);
    memcpy(resized + moved, (char *)block + moved, kept - moved);
    give_back(old);
    return resized;
}

void memory_release(void *block) {
    if (!block) return;
    Header header = *header_of(block);
    atomic_fetch_sub(&header.memory->used, header.bytes);
    give_back(header);
}
