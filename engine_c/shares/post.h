/* The all-to-all exchange of pages. It goes in rounds, and the pages that leave in one receive what it
 * brings. */
#pragma once

#include "branches/pages.h"

typedef enum {
    POST_LIST_EACH, /* a list for each rank */
    POST_ONE_LIST,  /* the same list for all */
} PostKind;

/* In each list, every page but the last is full. Adds what is meant for this rank to `arrived`, in the order
 * of the senders. Afterwards the lists are fit only for pages_release. */
bool post_pages(Worker *worker, PageList *lists, PostKind kind, size_t words, PageList *arrived);
