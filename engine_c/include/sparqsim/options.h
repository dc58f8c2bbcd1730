/* How a state is held, and with what resources. */
#pragma once

#include "sparqsim/basics.h"

/* The sizes at which the engine changes method. Tests lower them, so that small states take every path. */
typedef struct {
    size_t parallel_work;   /* estimated nanoseconds from which a loop is shared among threads */
    size_t slice_work;      /* gates times branches, for each page and key word, from which a run is sliced */
    size_t bucket_branches; /* branches that are joined together in the cache */
    size_t max_partitions;  /* destinations of one scatter; more take a second scatter */
    size_t wave_pages;      /* the fewest pages that are scattered before their memory is reused */
    size_t plan_window;     /* records that are fused and ordered together */
    size_t bundle_steps;    /* gates in a row, none interfering, from which they are ordered as one */
    size_t small_qubits;    /* up to which a factor is a plain array; 2 to 10 */
    size_t block_bytes;     /* of a dense vector, which take many gates while they are in the cache */
    size_t long_run; /* gates in a row, none interfering, from which a dense factor takes them as branches */
    size_t path_amplitudes; /* up to which paths, and not the passes within them, are shared among threads */
    size_t waiting_states;  /* the most waiting paths that keep their states; the others are replayed */
    size_t outlook_cost;    /* from which a state that is growing past the budget is refused early */
    size_t algebra_work;    /* multiplications from which a chain calls BLAS or LAPACK */
    size_t share_branches;  /* for each rank, from which a state is spread among the ranks */
    size_t round_pages;     /* the most that one rank sends to another in one round of an exchange */
} sq_tuning;

sq_tuning sq_default_tuning(void);

typedef enum {
    SQ_HOLD_FACTORS,  /* a product of factors, each in the form that suits it */
    SQ_HOLD_BRANCHES, /* one set of branches */
    SQ_HOLD_VECTOR,   /* one vector */
    SQ_HOLD_CHAINS,   /* a product of matrix product states */
    /* Factors under a Clifford frame. The goal is products or counts, and the steps are spelt for it. */
    SQ_HOLD_FRAME,
    SQ_HOLD_DENSITY, /* a density matrix. The goal is products or counts */
} sq_holding;

/* What a run has cost so far, as costs.h counts it. The first three do not depend on the threads. */
typedef struct {
    double spent;      /* without the work that is about to be done */
    double projected;  /* with it, and as if every path cost as much as the first has so far */
    double fraction;   /* of the first path that this covers */
    size_t held_bytes; /* of the memory budget */
} sq_usage;

/* One message between two ranks. */
typedef struct {
    void *data;
    size_t bytes; /* below 2^31 */
} sq_parcel;

/* How the ranks of a distributed run reach each other. Each rank has its own simulation, with
 * SQ_HOLD_BRANCHES and the same job, level and tuning, and makes the same calls on it; all get the same
 * results.
 *
 * The engine calls these on the calling thread, in the same order on every rank. A rank that has failed makes
 * no more calls but `retry`, so the others must then be given a failure: SQ_OUT_OF_MEMORY if that rank is in
 * `retry`, and otherwise SQ_CANCELLED. */
typedef struct {
    uint32_t own, count; /* a count below 2 is a run that is not distributed */
    /* Fills `all` with each rank's `own`, in order. */
    sq_status (*gather)(void *context, const void *own, void *all, size_t bytes);
    /* Each has a parcel for every rank, which is empty for this one. */
    sq_status (*exchange)(void *context, const sq_parcel *sent, const sq_parcel *received);
    /* After a shortage of memory. SQ_OK if every rank comes here with the same `place`. */
    sq_status (*retry)(void *context, const void *place, size_t bytes);
    void *context;
} sq_ranks;

/* The routines of BLAS and LAPACK that chains use. They may be called from several threads at once. */
typedef struct {
    void (*zgemm)(const char *, const char *, int *, int *, int *, void *, void *, int *, void *, int *,
                  void *, void *, int *);
    void (*zgeqp3)(int *, int *, void *, int *, int *, void *, void *, int *, double *, int *);
    void (*zgeqrf)(int *, int *, void *, int *, void *, void *, int *, int *);
    void (*zungqr)(int *, int *, int *, void *, int *, void *, void *, int *, int *);
} sq_algebra;

typedef struct {
    int threads;
    sq_holding holding;
    bool single_precision; /* for dense vectors */
    double tolerance;      /* the weight that chains may drop on any path, beyond rounding residue */
    sq_level level;
    size_t memory_budget;
    sq_tuning tuning;
    /* Called on the calling thread about twenty times a second; returns false to cancel. May be NULL. */
    bool (*poll)(void *context);
    /* Called on the calling thread before the projected cost would pass `cost_limit`. Returns the next limit,
     * or a negative number to cancel. May be NULL; if it is not, a state that is seen to be growing past the
     * memory budget is refused before it gets there. */
    double (*checkpoint)(void *context, const sq_usage *usage);
    double cost_limit;
    /* Called on any thread, once a chain has large bonds; returns NULL to cancel. May be NULL. */
    const sq_algebra *(*load_algebra)(void *context);
    void *context;
    sq_ranks ranks;
} sq_options;
