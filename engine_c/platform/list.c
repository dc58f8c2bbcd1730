#include "platform/list.h"

#include <stdlib.h>
#include <string.h>

#include "platform/bits.h"

enum {
    FIRST_CHUNK = 1 << 10,
    LARGEST_CHUNK = 4 << 20,
};

bool list_grow(Worker *worker, void *items_pointer, size_t *capacity, size_t count, size_t wanted,
               size_t size) {
    size_t grown_capacity = larger(wanted, larger(8, 2 * *capacity));
    void *grown = allocate(worker, grown_capacity, size);
    if (!grown) return false;
    void *old;
    memcpy(&old, items_pointer, sizeof old);
    if (count) memcpy(grown, old, count * size);
    memory_release(old);
    memcpy(items_pointer, &grown, sizeof grown);
    *capacity = grown_capacity;
    return true;
}

static int compare_indices(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

void sort_indices(uint32_t *indices, size_t count) {
    if (count > 1) qsort(indices, count, sizeof *indices, compare_indices);
}

void *arena_extend(Worker *worker, Arena *arena, size_t bytes) {
    size_t size = larger(bytes, smaller(LARGEST_CHUNK, larger(FIRST_CHUNK, 4 * arena->size)));
    char *chunk = allocate(worker, size, 1);
    if (!chunk || !LIST_PUSH(worker, arena->chunks, chunk)) {
        memory_release(chunk);
        return NULL;
    }
    arena->size = size;
    arena->used = bytes;
    return chunk;
}

void arena_release(Arena *arena) {
    for (size_t i = 0; i < arena->chunks.count; i++)
        memory_release(arena->chunks.items[i]);
    LIST_RELEASE(arena->chunks);
    *arena = (Arena){0};
}
