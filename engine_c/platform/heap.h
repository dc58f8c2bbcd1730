/* A binary heap with the least rank on top, and among equal ranks the least item. The caller provides the
 * room. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t rank;
    size_t item;
} HeapEntry;

typedef struct {
    HeapEntry *entries;
    size_t count;
} Heap;

static inline bool comes_before(HeapEntry a, HeapEntry b) {
    return a.rank != b.rank ? a.rank < b.rank : a.item < b.item;
}

static inline void heap_push(Heap *heap, HeapEntry entry) {
    size_t at = heap->count++;
    for (; at && comes_before(entry, heap->entries[(at - 1) / 2]); at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = entry;
}

static inline HeapEntry heap_pop(Heap *heap) {
    HeapEntry top = heap->entries[0], moved = heap->entries[--heap->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
        child += child + 1 < heap->count && comes_before(heap->entries[child + 1], heap->entries[child]);
        if (!comes_before(heap->entries[child], moved)) break;
        heap->entries[at] = heap->entries[child];
    }
    heap->entries[at] = moved;
    return top;
}
