/* What one simulation's threads share, and what each has to itself. */
#pragma once

#include "costs.h"
#include "platform/bits.h"
#include "platform/memory.h"
#include "platform/pool.h"
#include "platform/profile.h"
#include "sparqsim.h"

typedef struct Engine Engine;

/* Memory that a thread keeps between passes. Uses that can be live together have different slots. */
typedef enum {
    SCRATCH_PARCELS,
    SCRATCH_PLANES,
    SCRATCH_BUCKET_KEYS,
    SCRATCH_BUCKET_AMPLITUDES,
    SCRATCH_PLACES,
    SCRATCH_GROUPS,
    SCRATCH_SLOTS,
    SCRATCH_CURSORS,
    SCRATCH_VIEW_KEYS,
    SCRATCH_VIEW_AMPLITUDES,
    SCRATCH_BLOCK,
    SCRATCH_ALGEBRA,
    SCRATCH_COUNT,
} ScratchSlot;

/* Counts the cost of a thread's work. Past the allowance, `review` books it, and may stop the run. */
typedef struct {
    double unbooked, allowance;
    double latest; /* the last charge, whose work is still to be done */
    size_t step;   /* in the batch that is being applied: where that work ends */
    bool (*review)(void *context);
    void *context;
} Meter;

/* A thread's handle on the engine. Nearly every function takes one. */
typedef struct Worker {
    Engine *engine;
    struct Worker *team; /* the workers among whom this one shares its loops */
    size_t team_size;    /* 0 when it has no team */
    bool polls;          /* whether it runs on the caller's thread */
    Profile *profile;
    Trace *trace; /* NULL unless the first path is being followed */
    Meter meter;
    Stash key_stash, amplitude_stash; /* a member of a team empties them after each loop */
    struct {
        void *data;
        size_t bytes;
    } scratch[SCRATCH_COUNT];
} Worker;

struct Engine {
    sq_options options;
    Memory memory;
    Pool pool;
    Profile profile;
    Profile *team_profiles;
    atomic_size_t branches; /* of the latest large state */
    atomic_size_t peak_branches;
    _Atomic double discarded_weight;   /* the most on any path */
    const sq_algebra *_Atomic algebra; /* once it has been loaded */
    bool may_damp;                     /* whether a Kraus operator may have left a state short of weight */
    double refused_bytes;
    uint32_t refused_qubits;
    Worker leader;
    /* The first failure. It stays set, so that callers can finish a stretch of work and check once. */
    _Atomic sq_status status;
    double next_poll;
};

bool tuning_valid(const sq_tuning *sizes);
/* On failure the engine still needs engine_destroy. */
bool engine_init(Engine *engine, const sq_options *options);
void engine_destroy(Engine *engine);
/* Gives idle scratch and pool memory back to the budget. Not for use inside a pass. */
void engine_trim(Engine *engine);
/* The same for the pool alone, at any time. */
void trim_pool(Worker *worker);
void empty_stashes(Worker *worker);

static inline const sq_tuning *tuning(const Worker *worker) {
    return &worker->engine->options.tuning;
}

static inline bool failed(const Worker *worker) {
    return atomic_load_explicit(&worker->engine->status, memory_order_relaxed) != SQ_OK;
}

/* Records the first failure, and returns false for the caller to pass on. */
bool fail(Worker *worker, sq_status status);

/* After a shortage of memory or a pause, once all that it spoilt has been released. */
void engine_recover(Engine *engine);

/* Lets the caller cancel now and then. False once anything has failed. */
bool keep_going(Worker *worker);

/* Counts a cost from costs.h. Costs are whole numbers, so their sum does not depend on its order. */
static inline void charge(Worker *worker, double cost) {
    worker->meter.unbooked += worker->meter.latest = (double)(int64_t)(cost < 0x1p52 ? cost : 0x1p52);
}

/* The same where the run may be stopped, and then false: before work, and never inside a pass. */
static inline bool spend(Worker *worker, double cost) {
    Meter *meter = &worker->meter;
    charge(worker, cost);
    return meter->unbooked <= meter->allowance || !meter->review || meter->review(meter->context);
}

/* Records the size of a state. */
static inline void note_size(Worker *worker, size_t branches) {
    if (worker->polls) atomic_store_explicit(&worker->engine->branches, branches, memory_order_relaxed);
    raise_to(&worker->engine->peak_branches, branches);
}

/* Whether the budget has room for that many more bytes. */
bool memory_fits(const Worker *worker, double bytes);
/* Fails for lack of memory, and records what the state on `qubits` qubits would have taken. */
bool refuse(Worker *worker, double bytes, size_t qubits);

/* These record their own failure, and return NULL. */
void *allocate(Worker *worker, size_t count, size_t size);
void *allocate_zeroed(Worker *worker, size_t count, size_t size);
void *allocate_copy(Worker *worker, const void *from, size_t count, size_t size);
/* At least `bytes`, still holding the first `kept` bytes that the slot had. */
void *scratch(Worker *worker, ScratchSlot slot, size_t bytes, size_t kept);
