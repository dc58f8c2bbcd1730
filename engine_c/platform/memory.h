/* The one allocator. It counts every byte against a budget, and may be used from any thread. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    CACHE_LINE = 64,
};

typedef struct {
    size_t budget;
    atomic_size_t used;
    atomic_size_t peak;
} Memory;

/* Uninitialised and aligned to a cache line; NULL when the budget or the system refuses. */
void *memory_allocate(Memory *memory, size_t bytes);
/* Keeps the contents as far as they fit. A large block is never held twice. On failure the block is
 * unchanged. */
void *memory_resize(void *block, size_t bytes);
void memory_release(void *block);
