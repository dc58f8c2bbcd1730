/* What one simulation's threads share, and what each has to itself. */
#pragma once

#include "platform/memory.h"
#include "platform/pool.h"
#include "platform/profile.h"
#include "sparqsim.h"

typedef struct Engine Engine;

/* Memory that a thread keeps between passes. Uses that can be live together have different slots. */
typedef enum {
    SCRATCH_PLANES,
    SCRATCH_BUCKET_KEYS,
    SCRATCH_BUCKET_AMPLITUDES,
    SCRATCH_PLACES,
    SCRATCH_GROUPS,
    SCRATCH_SLOTS,
    SCRATCH_CURSORS,
    SCRATCH_COUNT,
} ScratchSlot;

/* A thread's handle on the engine. Nearly every function takes one. */
typedef struct Worker {
    Engine *engine;
    struct Worker *team; /* the workers among whom this one shares its loops */
    size_t team_size;    /* 0 when it has no team */
    bool polls;          /* whether it runs on the caller's thread */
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
    Worker leader;
    /* The first failure. It stays set, so that callers can finish a stretch of work and check once. */
    _Atomic sq_status status;
    double next_poll;
};

/* On failure the engine still needs engine_destroy. */
bool engine_init(Engine *engine, const sq_options *options);
void engine_destroy(Engine *engine);
/* Gives idle scratch and pool memory back to the budget. Not for use inside a pass. */
void engine_trim(Engine *engine);

static inline const sq_tuning *tuning(const Worker *worker) {
    return &worker->engine->options.tuning;
}

static inline bool failed(const Worker *worker) {
    return atomic_load_explicit(&worker->engine->status, memory_order_relaxed) != SQ_OK;
}

/* Records the first failure, and returns false for the caller to pass on. */
bool fail(Worker *worker, sq_status status);

/* Lets the caller cancel now and then. False once anything has failed. */
bool keep_going(Worker *worker);

/* These record their own failure, and return NULL. */
void *allocate(Worker *worker, size_t count, size_t size);
void *allocate_zeroed(Worker *worker, size_t count, size_t size);
void *allocate_copy(Worker *worker, const void *from, size_t count, size_t size);
/* At least `bytes`, still holding the first `kept` bytes that the slot had. */
void *scratch(Worker *worker, ScratchSlot slot, size_t bytes, size_t kept);
