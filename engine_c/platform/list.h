/* Arrays that grow, and an arena for many small things that are released together. */
#pragma once

#include "platform/engine.h"

/* A zeroed list is empty. */
#define LIST(Type)                                                                                           \
    struct {                                                                                                 \
        Type *items;                                                                                         \
        size_t count;                                                                                        \
        size_t capacity;                                                                                     \
    }

/* Each is false when memory is short. `list` is evaluated more than once. */
#define LIST_RESERVE(worker, list, wanted)                                                                   \
    list_reserve(worker, &(list).items, &(list).capacity, (list).count, wanted, sizeof *(list).items)

#define LIST_PUSH(worker, list, ...)                                                                         \
    (LIST_RESERVE(worker, list, (list).count + 1) ? ((list).items[(list).count++] = (__VA_ARGS__), true)     \
                                                  : false)

/* Into a list that holds nothing. A failure is left in the worker. */
#define LIST_COPY(worker, copy, list)                                                                        \
    ((copy).items = allocate_copy(worker, (list).items, (list).count, sizeof *(list).items),                 \
     (copy).count = (copy).capacity = (copy).items ? (list).count : 0)

#define LIST_RELEASE(list)                                                                                   \
    (memory_release((list).items), (list).items = NULL, (list).count = (list).capacity = 0)

bool list_grow(Worker *worker, void *items_pointer, size_t *capacity, size_t count, size_t wanted,
               size_t size);

static inline bool list_reserve(Worker *worker, void *items_pointer, size_t *capacity, size_t count,
                                size_t wanted, size_t size) {
    return wanted <= *capacity || list_grow(worker, items_pointer, capacity, count, wanted, size);
}

typedef LIST(uint32_t) IndexList;

void sort_indices(uint32_t *indices, size_t count);

typedef struct {
    LIST(char *) chunks;
    size_t used; /* of the last chunk */
    size_t size;
} Arena;

void *arena_extend(Worker *worker, Arena *arena, size_t bytes);

/* `alignment` is a power of two, at most a cache line. */
static inline void *arena_take(Worker *worker, Arena *arena, size_t bytes, size_t alignment) {
    size_t start = (arena->used + alignment - 1) & -alignment;
    if (start + bytes >= arena->size) return arena_extend(worker, arena, bytes);
    arena->used = start + bytes;
    return arena->chunks.items[arena->chunks.count - 1] + start;
}

void arena_release(Arena *arena);
