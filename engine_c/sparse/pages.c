#include "sparse/pages.h"

#include <string.h>

/* The header's cache line also staggers the pages, so that writing to many at once spreads over the cache. */
static size_t page_bytes(size_t words) {
    _Static_assert(sizeof(Page) <= CACHE_LINE, "a page's header fits one cache line");
    return CACHE_LINE + PAGE_BRANCHES * (sizeof(Amplitude) + words * sizeof(uint64_t));
}

void branches_append(Branches *to, const Branches *from) {
    memcpy(key_at(to, to->count), from->keys, from->count * from->words * sizeof(uint64_t));
    memcpy(to->amplitudes + to->count, from->amplitudes, from->count * sizeof(Amplitude));
    to->count += from->count;
}

Page *page_create(Worker *worker, size_t words) {
    Page *page = pool_take(&worker->engine->pool, &worker->stash, page_bytes(words));
    if (!page) {
        fail(worker, SQ_OUT_OF_MEMORY);
        return NULL;
    }
    Amplitude *amplitudes = (Amplitude *)((char *)page + CACHE_LINE);
    *page = (Page){.branches = {(uint64_t *)(amplitudes + PAGE_BRANCHES), amplitudes, 0, words}};
    return page;
}

Page *pages_add(Worker *worker, PageList *pages, size_t words) {
    Page *page = LIST_RESERVE(worker, *pages, pages->count + 1) ? page_create(worker, words) : NULL;
    return page ? pages->items[pages->count++] = page : NULL;
}

void page_release(Worker *worker, Page **page) {
    if (*page) pool_return(&worker->engine->pool, &worker->stash, *page, page_bytes((*page)->branches.words));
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
