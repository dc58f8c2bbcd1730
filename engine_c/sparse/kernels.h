/* The inner loops on branches. Each is compiled for every instruction level. */
#pragma once

#include "plan/step.h"
#include "sparse/pages.h"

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
    MAX_MIX_SIZE = 1 << MAX_MIX_TARGETS,
    NO_SLOT = 0xFF,
};

/* A mix, reduced to the values of its targets that it changes. Branches that agree on all other qubits form a
 * group, in which each of those values has a slot. */
typedef struct {
    const Step *step;
    size_t width; /* slots in a group */
    uint8_t slot_of[MAX_MIX_SIZE];
    uint8_t value_of[MAX_MIX_SIZE];
} Mixer;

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
    /* Mixes them. The bucket and `selected` have room for `width` times as many, and one more. */
    bool (*join)(Worker *worker, Branches *bucket, const Mixer *mixer, uint32_t *selected, size_t count);
} SparseKernels;

const SparseKernels *sparse_kernels(const Worker *worker);
