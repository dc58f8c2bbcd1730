/* A parcel is one stretch of memory, which MPI moves several times faster than it does scattered pages. So
 * pages are copied into parcels and out again, a round being small enough for that to happen in the cache. */
#include "shares/post.h"

#include "platform/parallel.h"
#include "shares/ranks.h"
#include "sparse/partition.h"

enum {
    BUDGET_PARTS = 16,        /* a round's parcels take at most one of these */
    LARGEST_PARCEL = 1 << 30, /* MPI counts bytes in an int */
    BYTES_PER_NANOSECOND = 8,
};

typedef struct {
    PageList *outgoing, *incoming; /* for each rank */
    PostKind kind;
    size_t words, ranks, own;
    size_t *counts;     /* of branches, for each sender and receiver */
    size_t round_pages; /* in one parcel */
    size_t first;       /* the page of each list at which this round starts */
    sq_parcel *sent, *received;
} Post;

static size_t branch_bytes(const Post *post) {
    return sizeof(Amplitude) + post->words * sizeof(uint64_t);
}

static PageList *list_for(const Post *post, size_t rank) {
    return &post->outgoing[post->kind == POST_LIST_EACH ? rank : 0];
}

static bool exchange_counts(Worker *worker, Post *post) {
    size_t *own = allocate(worker, post->ranks, sizeof *own);
    for (size_t rank = 0; own && rank < post->ranks; rank++)
        own[rank] = rank == post->own ? 0 : pages_branch_count(list_for(post, rank));
    post->counts = ranks_gather(worker, own, post->ranks * sizeof *own);
    memory_release(own);
    return post->counts;
}

static size_t longest_list(const Post *post) {
    size_t most = 0;
    for (size_t i = 0; i < post->ranks * post->ranks; i++)
        most = larger(most, post->counts[i]);
    return most;
}

static bool make_parcels(Worker *worker, Post *post, size_t longest) {
    size_t parcels = 2 * post->ranks, page = PAGE_BRANCHES * branch_bytes(post);
    size_t affordable = smaller(worker->engine->memory.budget / BUDGET_PARTS / parcels, LARGEST_PARCEL);
    post->round_pages = larger(1, smaller(tuning(worker)->round_pages, affordable / page));
    if (!ranks_least(worker, &post->round_pages)) return false;

    size_t room = smaller(post->round_pages * page, longest * branch_bytes(post));
    room = divide_up(room, CACHE_LINE) * CACHE_LINE;
    char *memory = scratch(worker, SCRATCH_PARCELS, parcels * room, 0);
    if (!memory || !(post->sent = allocate(worker, parcels, sizeof *post->sent))) return false;
    post->received = post->sent + post->ranks;
    for (size_t i = 0; i < parcels; i++)
        post->sent[i].data = memory + i * room;
    return true;
}

static size_t round_count(const Post *post, size_t sender, size_t receiver) {
    size_t listed = post->counts[sender * post->ranks + receiver];
    return smaller(listed - smaller(listed, post->first * PAGE_BRANCHES), post->round_pages * PAGE_BRANCHES);
}

/* The amplitudes, and then the keys. */
static Branches contents(const Post *post, const sq_parcel *parcel) {
    size_t count = parcel->bytes / branch_bytes(post);
    Amplitude *amplitudes = parcel->data;
    return (Branches){(uint64_t *)(amplitudes + count), amplitudes, count, post->words};
}

static void pack(Worker *worker, void *job, size_t rank) {
    const Post *post = job;
    Branches parcel = contents(post, &post->sent[rank]);
    size_t count = parcel.count, page = post->first;
    for (parcel.count = 0; parcel.count < count; page++) {
        branches_append(&parcel, &list_for(post, rank)->items[page]->branches);
        if (post->kind == POST_LIST_EACH) page_release(worker, &list_for(post, rank)->items[page]);
    }
}

static void unpack(Worker *worker, void *job, size_t rank) {
    const Post *post = job;
    Branches parcel = contents(post, &post->received[rank]);
    pages_write(worker, &post->incoming[rank], &parcel, 0);
}

static void run_rounds(Worker *worker, Post *post) {
    size_t longest = longest_list(post);
    if (!longest || !make_parcels(worker, post, longest)) return;
    size_t work = post->ranks * smaller(longest, post->round_pages * PAGE_BRANCHES) * branch_bytes(post) /
                  BYTES_PER_NANOSECOND;
    for (; post->first * PAGE_BRANCHES < longest && keep_going(worker); post->first += post->round_pages) {
        for (size_t rank = 0; rank < post->ranks; rank++) {
            post->sent[rank].bytes = round_count(post, post->own, rank) * branch_bytes(post);
            post->received[rank].bytes = round_count(post, rank, post->own) * branch_bytes(post);
        }
        if (parallel_for(worker, post->ranks, work, pack, post) &&
            ranks_exchange(worker, post->sent, post->received))
            parallel_for(worker, post->ranks, work, unpack, post);
    }
}

bool post_pages(Worker *worker, PageList *lists, PostKind kind, size_t words, PageList *arrived) {
    Post post = {.outgoing = lists,
                 .incoming = allocate_zeroed(worker, rank_count(worker), sizeof(PageList)),
                 .kind = kind,
                 .words = words,
                 .ranks = rank_count(worker),
                 .own = own_rank(worker)};
    if (exchange_counts(worker, &post)) run_rounds(worker, &post);
    if (!failed(worker) && pages_collect(worker, &post.incoming[post.own], list_for(&post, post.own), 1))
        pages_collect(worker, arrived, post.incoming, post.ranks);
    partitions_release(worker, post.incoming, post.ranks);
    memory_release(post.counts);
    memory_release(post.sent);
    return !failed(worker);
}
