#include "branches/pages.h"

#include <string.h>

/* A page's keys follow its header, and its amplitudes are a block apart, so that a pass over the keys alone
 * finds little else in its way. An extra cache line staggers the blocks, so that writing to many at once
 * spreads over the cache. */
enum {
    AMPLITUDE_BYTES = CACHE_LINE + PAGE_BRANCHES * sizeof(Amplitude),
};

static size_t page_bytes(size_t words) {
    _Static_assert(sizeof(Page) <= CACHE_LINE, "a page's header fits one cache line");
    return CACHE_LINE + PAGE_BRANCHES * words * sizeof(uint64_t);
}

void branches_append(Branches *to, const Branches *from) {
    memcpy(key_at(to, to->count), from->keys, from->count * from->words * sizeof(uint64_t));
    memcpy(to->amplitudes + to->count, from->amplitudes, from->count * sizeof(Amplitude));
    to->count += from->count;
}

Page *page_create(Worker *worker, size_t words) {
    Pool *pool = &worker->engine->pool;
    Amplitude *amplitudes = pool_take(pool, &worker->amplitude_stash, AMPLITUDE_BYTES);
    Page *page = amplitudes ? pool_take(pool, &worker->key_stash, page_bytes(words)) : NULL;
    if (!page) {
        if (amplitudes) pool_return(pool, &worker->amplitude_stash, amplitudes, AMPLITUDE_BYTES);
        fail(worker, SQ_OUT_OF_MEMORY);
        return NULL;
    }
    *page = (Page){.branches = {(uint64_t *)((char *)page + CACHE_LINE), amplitudes, 0, words}};
    return page;
}

Page *pages_add(Worker *worker, PageList *pages, size_t words) {
    Page *page = LIST_RESERVE(worker, *pages, pages->count + 1) ? page_create(worker, words) : NULL;
    return page ? pages->items[pages->count++] = page : NULL;
}

void page_release(Worker *worker, Page **page) {
    if (!*page) return;
    Pool *pool = &worker->engine->pool;
    pool_return(pool, &worker->amplitude_stash, (*page)->branches.amplitudes, AMPLITUDE_BYTES);
    pool_return(pool, &worker->key_stash, *page, page_bytes((*page)->branches.words));
    *page = NULL;
}

void pages_release(Worker *worker, PageList *pages) {
    for (size_t i = 0; i < pages->count; i++)
        page_release(worker, &pages->items[i]);
    LIST_RELEASE(*pages);
}

size_t pages_branch_count(const PageList *pages) {
    size_t count = 0;
    for (size_t i = 0; i < pages->count; i++)
        count += pages->items[i]->branches.count;
    return count;
}

bool pages_write(Worker *worker, PageList *pages, const Branches *from, size_t progress) {
    for (size_t done = 0; done < from->count;) {
        Page *page = pages->count ? pages->items[pages->count - 1] : NULL;
        if (!page || page->branches.count == PAGE_BRANCHES || page->progress != progress) {
            if (!(page = pages_add(worker, pages, from->words))) return false;
            page->progress = progress;
        }
        Branches part =
            branches_part(from, done, smaller(from->count - done, PAGE_BRANCHES - page->branches.count));
        branches_append(&page->branches, &part);
        done += part.count;
    }
    return true;
}

bool pages_collect(Worker *worker, PageList *pages, PageList *lists, size_t count) {
    size_t total = pages->count;
    for (size_t i = 0; i < count; i++)
        total += lists[i].count;
    bool fits = LIST_RESERVE(worker, *pages, total);
    for (PageList *list = lists; list < lists + count; list++) {
        for (size_t i = 0; fits && i < list->count; i++)
            pages->items[pages->count++] = list->items[i];
        if (fits) list->count = 0;
        pages_release(worker, list);
    }
    return fits;
}
