/* Compiles a run of flips, phases and resets into operations on bit planes. */
#pragma once

#include "sparse/kernels.h"

/* The planes of a page. Those of the key words that the run uses follow, 64 for each. */
enum {
    PHASE_PLANES = 0, /* 64 of them, each for the branches that take one factor */
    ONES_PLANE = 64,
    SPARE_PLANES = 65, /* two, zero between gates */
    KEY_PLANES = 67,
};

/* Something to do once the first `op_count` operations have run. */
typedef struct {
    size_t op_count;
    size_t step; /* a reset */
    size_t plane;
} ZeroCheck;

typedef struct {
    size_t op_count;
    size_t first_table, table_count;
} PhaseFlush;

typedef struct {
    uint32_t word;
    bool changed;
    uint64_t inverted; /* while compiling: the qubits whose planes hold the opposite of their values */
} SlicedWord;

typedef struct {
    LIST(PlaneOp) ops;
    LIST(SlicedWord) words;
    LIST(ZeroCheck) checks;
    LIST(PhaseFlush) flushes;
    LIST(PhaseTable) tables;
} SlicedRun;

/* Either way the run needs sliced_run_release. */
bool sliced_run_compile(Worker *worker, SlicedRun *run, const Step *steps, size_t count, size_t key_words);
void sliced_run_release(SlicedRun *run);

static inline size_t sliced_page_nanoseconds(const SlicedRun *run) {
    return 2 * run->ops.count + PAGE_BRANCHES * (run->words.count + run->tables.count);
}

/* The step of the first reset that would find a 1 in the page. If there is none it returns SIZE_MAX, and with
 * `move_keys` applies the run to the keys alone. */
size_t sliced_rehearse(Worker *worker, const SlicedRun *run, const Branches *page, bool move_keys);
/* The resets are known to find 0. */
void sliced_apply(Worker *worker, const SlicedRun *run, const Branches *page);
