#include "platform/pool.h"

#include "platform/bits.h"

enum {
    LARGEST_SLAB = 8 << 20,
};

typedef struct Link {
    struct Link *next;
} Link;

struct SizeClass {
    SizeClass *next;
    size_t bytes;
    size_t carved; /* blocks ever cut from the slabs */
    size_t in_use;
    Link *slabs;
    Link *returned;
    char *uncut;
    size_t uncut_blocks;
};

static void push(Link **list, void *item) {
    Link *link = item;
    link->next = *list;
    *list = link;
}

static void *pop(Link **list) {
    Link *link = *list;
    *list = link->next;
    return link;
}

static SizeClass *class_for(Pool *pool, size_t bytes) {
    for (SizeClass *size = pool->classes; size; size = size->next)
        if (size->bytes == bytes) return size;
    SizeClass *size = memory_allocate(pool->memory, sizeof *size);
    if (!size) return NULL;
    *size = (SizeClass){.next = pool->classes, .bytes = bytes};
    return pool->classes = size;
}

/* Slabs start at one block and double, so that a small state stays small. They shrink again as the budget
 * runs out, so that spare blocks do not starve other allocations. */
static bool add_slab(Pool *pool, SizeClass *size) {
    size_t room = smaller(LARGEST_SLAB, (pool->memory->budget - pool->memory->used) / 16);
    size_t blocks = larger(1, smaller(size->carved, divide_up(room, size->bytes)));
    char *slab = memory_allocate(pool->memory, CACHE_LINE + blocks * size->bytes);
    if (!slab) return false;
    push(&size->slabs, slab);
    size->uncut = slab + CACHE_LINE;
    size->uncut_blocks = blocks;
    return true;
}

static void *take(Pool *pool, SizeClass *size) {
    if (size->returned) return pop(&size->returned);
    if (!size->uncut_blocks && !add_slab(pool, size)) return NULL;
    void *block = size->uncut;
    size->uncut += size->bytes;
    size->uncut_blocks--;
    size->carved++;
    return block;
}

static void release_slabs(SizeClass *size) {
    while (size->slabs)
        memory_release(pop(&size->slabs));
    *size = (SizeClass){.next = size->next, .bytes = size->bytes};
}

void pool_init(Pool *pool, Memory *memory) {
    *pool = (Pool){.memory = memory};
    pthread_mutex_init(&pool->lock, NULL);
}

void pool_destroy(Pool *pool) {
    while (pool->classes) {
        SizeClass *size = pool->classes;
        pool->classes = size->next;
        release_slabs(size);
        memory_release(size);
    }
    pthread_mutex_destroy(&pool->lock);
}

static void spill(Pool *pool, Stash *stash, size_t kept) {
    pthread_mutex_lock(&pool->lock);
    for (SizeClass *size = class_for(pool, stash->bytes); stash->count > kept; size->in_use--)
        push(&size->returned, stash->blocks[--stash->count]);
    pthread_mutex_unlock(&pool->lock);
}

void pool_empty_stash(Pool *pool, Stash *stash) {
    if (stash->count) spill(pool, stash, 0);
}

/* Fresh blocks leave the stash in the order of their addresses. Only the first may need a new slab. */
static void refill(Pool *pool, Stash *stash) {
    void *taken[STASH_BLOCKS / 2];
    size_t count = 0;
    pthread_mutex_lock(&pool->lock);
    SizeClass *size = class_for(pool, stash->bytes);
    while (size && count < STASH_BLOCKS / 2 && (!count || size->returned || size->uncut_blocks) &&
           (taken[count] = take(pool, size))) {
        size->in_use++;
        count++;
    }
    pthread_mutex_unlock(&pool->lock);
    while (count)
        stash->blocks[stash->count++] = taken[--count];
}

static void use_stash_for(Pool *pool, Stash *stash, size_t bytes) {
    if (stash->bytes != bytes) pool_empty_stash(pool, stash);
    stash->bytes = bytes;
}

void *pool_take(Pool *pool, Stash *stash, size_t bytes) {
    use_stash_for(pool, stash, bytes);
    if (!stash->count) refill(pool, stash);
    return stash->count ? stash->blocks[--stash->count] : NULL;
}

void pool_return(Pool *pool, Stash *stash, void *block, size_t bytes) {
    use_stash_for(pool, stash, bytes);
    if (stash->count == STASH_BLOCKS) spill(pool, stash, STASH_BLOCKS / 2);
    stash->blocks[stash->count++] = block;
}

void pool_trim(Pool *pool) {
    pthread_mutex_lock(&pool->lock);
    for (SizeClass *size = pool->classes; size; size = size->next)
        if (!size->in_use) release_slabs(size);
    pthread_mutex_unlock(&pool->lock);
}
