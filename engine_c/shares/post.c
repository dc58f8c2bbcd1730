#include "shares/post.h"

#include "shares/ranks.h"
#include "sparse/partition.h"

enum {
    BUDGET_PARTS = 16,        /* one round receives at most one of these */
    LARGEST_PARCEL = 1 << 30, /* MPI counts bytes in an int */
    PAGE_PIECES = 2,          /* its amplitudes and its keys */
};

typedef struct {
    PageList *lists;
    PostKind kind;
    size_t words, ranks;
    size_t *counts;     /* of branches, for each sender and receiver */
    size_t round_pages; /* from one rank to one other */
    PageList *incoming; /* for each sender */
    sq_parcel *parcels; /* for each rank those sent, and then those received */
    uintptr_t *addresses;
    size_t *lengths;
} Post;

static PageList *list_for(const Post *post, size_t rank) {
    return &post->lists[post->kind == POST_LIST_EACH ? rank : 0];
}

static size_t affordable_pages(const Worker *worker, size_t words) {
    size_t page = PAGE_BRANCHES * (sizeof(Amplitude) + words * sizeof(uint64_t));
    size_t bytes = worker->engine->memory.budget / BUDGET_PARTS / rank_count(worker);
    return larger(1, smaller(tuning(worker)->round_pages, smaller(bytes, LARGEST_PARCEL) / page));
}

static bool prepare(Worker *worker, Post *post) {
    size_t *own = allocate(worker, post->ranks, sizeof *own);
    for (size_t rank = 0; own && rank < post->ranks; rank++)
        own[rank] = rank == own_rank(worker) ? 0 : pages_branch_count(list_for(post, rank));
    post->counts = ranks_gather(worker, own, post->ranks * sizeof *own);
    memory_release(own);
    post->round_pages = affordable_pages(worker, post->words);
    ranks_least(worker, &post->round_pages);

    size_t parcels = 2 * post->ranks, pieces = parcels * post->round_pages * PAGE_PIECES;
    post->incoming = allocate_zeroed(worker, post->ranks, sizeof *post->incoming);
    post->parcels = allocate(worker, parcels, sizeof *post->parcels);
    post->addresses = allocate(worker, pieces, sizeof *post->addresses);
    post->lengths = allocate(worker, pieces, sizeof *post->lengths);
    return !failed(worker);
}

static size_t longest_list(const Post *post) {
    size_t most = 0;
    for (size_t i = 0; i < post->ranks * post->ranks; i++)
        most = larger(most, post->counts[i]);
    return divide_up(most, PAGE_BRANCHES);
}

/* Where a round that starts at page `first` ends, in a list of `branches`. */
static size_t round_end(const Post *post, size_t first, size_t branches) {
    return smaller(first + post->round_pages, divide_up(branches, PAGE_BRANCHES));
}

static void describe(Post *post, size_t parcel, const PageList *pages, size_t first, size_t end) {
    size_t start = parcel * post->round_pages * PAGE_PIECES, count = 0;
    uintptr_t *addresses = post->addresses + start;
    size_t *lengths = post->lengths + start;
    for (size_t i = first; i < end; i++) {
        const Branches *page = &pages->items[i]->branches;
        addresses[count] = (uintptr_t)page->amplitudes;
        lengths[count++] = page->count * sizeof(Amplitude);
        addresses[count] = (uintptr_t)page->keys;
        lengths[count++] = page->count * page->words * sizeof(uint64_t);
    }
    post->parcels[parcel] = (sq_parcel){addresses, lengths, count};
}

static bool run_round(Worker *worker, Post *post, size_t first) {
    const size_t own = own_rank(worker), *sent = post->counts + own * post->ranks;
    for (size_t rank = 0; rank < post->ranks; rank++) {
        size_t expected = post->counts[rank * post->ranks + own], end = round_end(post, first, expected);
        for (size_t i = first; i < end; i++) {
            Page *page = pages_add(worker, &post->incoming[rank], post->words);
            if (!page) return false;
            page->branches.count = smaller(PAGE_BRANCHES, expected - i * PAGE_BRANCHES);
        }
        describe(post, rank, list_for(post, rank), first, round_end(post, first, sent[rank]));
        describe(post, post->ranks + rank, &post->incoming[rank], first, end);
    }
    if (!ranks_exchange(worker, post->parcels, post->parcels + post->ranks)) return false;
    for (size_t rank = 0; post->kind == POST_LIST_EACH && rank < post->ranks; rank++)
        for (size_t i = first; i < round_end(post, first, sent[rank]); i++)
            page_release(worker, &post->lists[rank].items[i]);
    return true;
}

bool post_pages(Worker *worker, PageList *lists, PostKind kind, size_t words, PageList *arrived) {
    Post post = {.lists = lists, .kind = kind, .words = words, .ranks = rank_count(worker)};
    size_t pages = prepare(worker, &post) ? longest_list(&post) : 0, own = own_rank(worker);
    for (size_t first = 0; first < pages && keep_going(worker); first += post.round_pages)
        run_round(worker, &post, first);
    if (!failed(worker) && pages_collect(worker, &post.incoming[own], list_for(&post, own), 1))
        pages_collect(worker, arrived, post.incoming, post.ranks);
    partitions_release(worker, post.incoming, post.ranks);
    memory_release(post.counts);
    memory_release(post.parcels);
    memory_release(post.addresses);
    memory_release(post.lengths);
    return !failed(worker);
}
