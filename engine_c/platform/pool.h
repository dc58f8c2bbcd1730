/* Recycles blocks of a few fixed sizes, so that a pass writes to memory that an earlier one has warmed. */
#pragma once

#include <pthread.h>

#include "platform/memory.h"

typedef struct SizeClass SizeClass;

typedef struct {
    Memory *memory;
    pthread_mutex_t lock;
    SizeClass *classes;
} Pool;

enum {
    STASH_BLOCKS = 16,
};

/* A few blocks that one thread keeps at hand, so that many threads do not queue for the lock. */
typedef struct {
    size_t bytes, count;
    void *blocks[STASH_BLOCKS];
} Stash;

void pool_init(Pool *pool, Memory *memory);
/* Releases every block, returned or not. */
void pool_destroy(Pool *pool);

/* `bytes` is a multiple of the cache line. NULL when memory is short. */
void *pool_take(Pool *pool, Stash *stash, size_t bytes);
void pool_return(Pool *pool, Stash *stash, void *block, size_t bytes);
void pool_empty_stash(Pool *pool, Stash *stash);

/* Gives the memory of each size that has no block in use back to the budget. */
void pool_trim(Pool *pool);
