/* A binary heap of 64-bit values with the least on top. The caller provides the room. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t *values;
    size_t count;
} Heap;

static inline void heap_push(Heap *heap, uint64_t value) {
    size_t at = heap->count++;
    for (; at && heap->values[(at - 1) / 2] > value; at = (at - 1) / 2)
        heap->values[at] = heap->values[(at - 1) / 2];
    heap->values[at] = value;
}

static inline uint64_t heap_pop(Heap *heap) {
    uint64_t top = heap->values[0], moved = heap->values[--heap->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
        child += child + 1 < heap->count && heap->values[child + 1] < heap->values[child];
        if (moved <= heap->values[child]) break;
        heap->values[at] = heap->values[child];
    }
    heap->values[at] = moved;
    return top;
}
