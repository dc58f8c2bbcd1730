/* The inner loops on branches. Each is compiled for every instruction level. */
#pragma once

#include "sparse/mixer.h"
#include "branches/pages.h"

/* One qubit's value in each branch of a page. The branches are in an order of the kernels' own. */
typedef struct {
    _Alignas(CACHE_LINE) uint64_t words[PAGE_BRANCHES / 64];
} Plane;

/* target ^= first & second, where each is a plane's offset in bytes. */
typedef struct {
    uint32_t target, first, second;
} PlaneOp;

/* The product of eight factors, for each choice among them. */
typedef struct {
    Amplitude products[256];
} PhaseTable;

enum {
    MAX_LANES = 8, /* doubles in the widest vector */
};

/* The working memory of one join. */
typedef struct {
    size_t selected;  /* branches that the mixer changes */
    uint32_t *places; /* where they are in the bucket; then where the results go */
    uint64_t *idle;   /* a key with all but the targets set */
    uint32_t *table;  /* 1 + a group's number, or 0 */
    unsigned table_bits;

    size_t count;       /* of groups */
    uint32_t *numbers;  /* each selected branch's group */
    uint64_t *keys;     /* from the second on, each group's key with the targets cleared */
    uint64_t *patterns; /* for each slot, a key with its value of the targets */
    void *slots;        /* the groups' amplitudes */
} Groups;

/* Where one partition's next branch goes. */
typedef struct {
    uint64_t *key;
    Amplitude *amplitude;
    size_t room;
    Page *const *next_page;
} Cursor;

typedef struct {
    /* Flips and phases on the keys as they are. */
    void (*apply)(const Branches *branches, const Step *gate);
    bool (*any_one)(const Branches *branches, uint32_t qubit);

    /* Between one word of a page's keys and 64 planes. Writing back leaves the planes undefined. */
    void (*slice)(const Branches *page, size_t word, Plane *planes);
    void (*unslice)(const Branches *page, size_t word, Plane *planes);
    void (*run_ops)(Plane *planes, const PlaneOp *ops, size_t count);
    /* Multiplies each branch by the factors whose planes have its bit set, and clears the 64 planes. */
    void (*apply_phases)(const Branches *page, Plane *planes, const PhaseTable *tables, size_t table_count);

    /* Each branch's partition, from a hash of the bits in `idle`; adds to `counts`. */
    void (*assign)(const Branches *page, const uint64_t *idle, uint64_t salt, size_t partitions,
                   uint16_t *ids, uint32_t *counts);
    void (*scatter)(const Branches *page, const uint16_t *ids, Cursor *cursors);

    /* The indices of the branches that a mix changes, and how many there are. */
    size_t (*select)(const Branches *bucket, const Mixer *mixer, uint32_t *selected);
    void (*find_groups)(Groups *groups, const Branches *bucket);
    /* Returns how many results it wrote. */
    size_t (*mix_groups)(const Groups *groups, const Branches *bucket, const Mixer *mixer);
} SparseKernels;

const SparseKernels *sparse_kernels(const Worker *worker);
