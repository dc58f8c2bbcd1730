#include "shares/move.h"

#include "shares/post.h"
#include "shares/ranks.h"
#include "sparse/kernels.h"
#include "sparse/partition.h"

/* Unlike those of an interfering pass, or a share would fill only some of that pass's partitions. */
#define OWNER_SALT 0xD6E8FEB86659FD93u

static uint64_t *hashed_qubits(Worker *worker, const uint64_t *together, size_t words) {
    uint64_t *hashed = allocate(worker, words, sizeof *hashed);
    for (size_t w = 0; hashed && w < words; w++)
        hashed[w] = ~together[w];
    return hashed;
}

bool count_owners(Worker *worker, const Branches *branches, const uint64_t *together, uint32_t *counts) {
    uint64_t *hashed = hashed_qubits(worker, together, branches->words);
    uint16_t *owners = allocate(worker, branches->count, sizeof *owners);
    if (!failed(worker))
        sparse_kernels(worker)->assign(branches, hashed, OWNER_SALT, rank_count(worker), owners, counts);
    memory_release(hashed);
    memory_release(owners);
    return !failed(worker);
}

/* Empties the state into a list for each rank, in which every page but the last is full. NULL on failure. */
static PageList *split_by_owner(Worker *worker, Sparse *state, const uint64_t *together) {
    if (!state->count) return allocate_zeroed(worker, rank_count(worker), sizeof(PageList));
    uint64_t *hashed = hashed_qubits(worker, together, state->words);
    PageList *lists =
        hashed ? partition_pages(worker, &state->pages, hashed, OWNER_SALT, rank_count(worker)) : NULL;
    memory_release(hashed);
    return lists;
}

static bool recount(Worker *worker, Sparse *state) {
    if (!failed(worker)) state->count = pages_branch_count(&state->pages);
    return !failed(worker);
}

bool keep_own_branches(Worker *worker, Sparse *state, const uint64_t *together) {
    PageList *lists = split_by_owner(worker, state, together);
    if (lists) pages_collect(worker, &state->pages, &lists[own_rank(worker)], 1);
    partitions_release(worker, lists, rank_count(worker));
    return recount(worker, state);
}

bool send_to_owners(Worker *worker, Sparse *state, const uint64_t *together) {
    PageList *lists = split_by_owner(worker, state, together);
    if (lists) post_pages(worker, lists, POST_LIST_EACH, state->words, &state->pages);
    partitions_release(worker, lists, rank_count(worker));
    return recount(worker, state);
}

bool send_to_all(Worker *worker, Sparse *state) {
    PageList packed = {0};
    for (size_t i = 0; i < state->pages.count && !failed(worker); i++) {
        pages_write(worker, &packed, &state->pages.items[i]->branches, 0);
        page_release(worker, &state->pages.items[i]);
    }
    sparse_release(worker, state);
    if (!failed(worker)) post_pages(worker, &packed, POST_ONE_LIST, state->words, &state->pages);
    pages_release(worker, &packed);
    return recount(worker, state);
}
