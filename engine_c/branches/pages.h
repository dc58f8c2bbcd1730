/* Branches are kept in pages from the pool. A pass returns each page that it has read, and writes to pages
 * that it takes, so a state never needs room for two copies of itself. */
#pragma once

#include "platform/amplitude.h"
#include "platform/bits.h"
#include "platform/list.h"

enum {
    PAGE_BRANCHES = 1024,
};

/* Branch i is the `words` words from keys[i * words], with amplitudes[i]. */
typedef struct {
    uint64_t *keys;
    Amplitude *amplitudes;
    size_t count;
    size_t words;
} Branches;

typedef struct {
    Branches branches;
    size_t progress; /* during an interfering pass, how many of its steps these branches have had */
} Page;

typedef LIST(Page *) PageList;

static inline uint64_t *key_at(const Branches *branches, size_t i) {
    return branches->keys + i * branches->words;
}

static inline Branches branches_part(const Branches *branches, size_t start, size_t count) {
    return (Branches){key_at(branches, start), branches->amplitudes + start, count, branches->words};
}

/* `to` has room. */
void branches_append(Branches *to, const Branches *from);

Page *page_create(Worker *worker, size_t words);
/* Adds an empty page to the list. */
Page *pages_add(Worker *worker, PageList *pages, size_t words);
/* Returns a page to the pool, and leaves NULL in its place. */
void page_release(Worker *worker, Page **page);
/* Also for a list in which some pages have been released. */
void pages_release(Worker *worker, PageList *pages);
size_t pages_branch_count(const PageList *pages);

/* Copies branches to the end of a list, into pages marked with `progress`. */
bool pages_write(Worker *worker, PageList *pages, const Branches *from, size_t progress);
/* Moves the pages of `count` lists, in order, to the end of another. Even on failure the lists end up empty.
 */
bool pages_collect(Worker *worker, PageList *pages, PageList *lists, size_t count);
