#include "platform/engine.h"

#include <string.h>

#define POLL_SECONDS 0.05

sq_tuning sq_default_tuning(void) {
    return (sq_tuning){
        .parallel_work = 50000,
        .slice_work = 4096,
        .bucket_branches = 2048,
        .max_partitions = 1024,
        .wave_pages = 256,
        .plan_window = 1 << 20,
        .bundle_steps = 2048,
        .small_qubits = 8,
        .block_bytes = 256 << 10,
        .long_run = 1024,
        .path_amplitudes = 1 << 17,
        .waiting_states = SIZE_MAX,
        .outlook_cost = (size_t)SQ_COST_OUTLOOK,
        .algebra_work = 1 << 23,
        .share_branches = 8192,
        .round_pages = 16,
    };
}

static bool ranks_valid(const sq_options *options) {
    const sq_ranks *ranks = &options->ranks;
    return ranks->count < 2 || (ranks->count <= SQ_MAX_RANKS && ranks->own < ranks->count && ranks->gather &&
                                ranks->exchange && ranks->retry && options->holding == SQ_HOLD_BRANCHES);
}

bool tuning_valid(const sq_tuning *sizes) {
    return sizes->bucket_branches && sizes->max_partitions >= 2 && sizes->max_partitions <= UINT16_MAX &&
           sizes->wave_pages && sizes->plan_window && sizes->bundle_steps && sizes->small_qubits >= 2 &&
           sizes->small_qubits <= 10;
}

static bool options_valid(const sq_options *options) {
    return options->threads >= 1 && sq_level_supported(options->level) && tuning_valid(&options->tuning) &&
           options->holding <= SQ_HOLD_DENSITY && options->tolerance >= 0 && options->tolerance < 1;
}

bool engine_init(Engine *engine, const sq_options *options) {
    *engine = (Engine){
        .options = *options,
        .memory = {.budget = options->memory_budget},
        .leader = {.engine = engine, .polls = true, .profile = &engine->profile},
        .next_poll = seconds_now() + POLL_SECONDS,
    };
    pool_init(&engine->pool, &engine->memory);
    Worker *leader = &engine->leader;
    if (!options_valid(options) || !ranks_valid(options)) return fail(leader, SQ_INVALID);
    if (options->threads == 1 || !sq_has_openmp()) return true;

    leader->team = allocate(leader, (size_t)options->threads, sizeof(Worker));
    engine->team_profiles = allocate_zeroed(leader, (size_t)options->threads, sizeof(Profile));
    if (failed(leader)) return false;
    leader->team_size = (size_t)options->threads;
    for (size_t i = 0; i < leader->team_size; i++)
        leader->team[i] = (Worker){.engine = engine, .polls = i == 0, .profile = &engine->team_profiles[i]};
    return true;
}

static void release_scratch(Worker *worker) {
    for (size_t slot = 0; slot < SCRATCH_COUNT; slot++)
        memory_release(worker->scratch[slot].data);
    memset(worker->scratch, 0, sizeof worker->scratch);
    for (size_t i = 0; i < worker->team_size; i++)
        release_scratch(&worker->team[i]);
}

void empty_stashes(Worker *worker) {
    pool_empty_stash(&worker->engine->pool, &worker->key_stash);
    pool_empty_stash(&worker->engine->pool, &worker->amplitude_stash);
}

void trim_pool(Worker *worker) {
    empty_stashes(worker);
    pool_trim(&worker->engine->pool);
}

void engine_trim(Engine *engine) {
    release_scratch(&engine->leader);
    trim_pool(&engine->leader);
}

void engine_destroy(Engine *engine) {
    release_scratch(&engine->leader);
    memory_release(engine->leader.team);
    memory_release(engine->team_profiles);
    pool_destroy(&engine->pool);
#ifdef __SANITIZE_ADDRESS__
    /* Python's own leaks rule out the sanitizer's check, but the budget has counted every byte of ours. */
    if (engine->memory.used) __builtin_trap();
#endif
}

bool fail(Worker *worker, sq_status status) {
    sq_status none = SQ_OK;
    /* A cancellation replaces a shortage of memory or a pause, since a run recovers from those. */
    if (status == SQ_CANCELLED)
        atomic_store(&worker->engine->status, status);
    else
        atomic_compare_exchange_strong(&worker->engine->status, &none, status);
    return false;
}

void engine_recover(Engine *engine) {
    engine->status = SQ_OK;
    engine->refused_bytes = 0;
}

bool keep_going(Worker *worker) {
    Engine *engine = worker->engine;
    if (failed(worker)) return false;
    if (!worker->polls || !engine->options.poll || seconds_now() < engine->next_poll) return true;
    if (!engine->options.poll(engine->options.context)) return fail(worker, SQ_CANCELLED);
    engine->next_poll = seconds_now() + POLL_SECONDS;
    return true;
}

bool memory_fits(const Worker *worker, double bytes) {
    const Memory *memory = &worker->engine->memory;
    return bytes <= (double)(memory->budget - memory->used);
}

bool refuse(Worker *worker, double bytes, size_t qubits) {
    if (worker->polls && !failed(worker)) {
        worker->engine->refused_bytes = bytes;
        worker->engine->refused_qubits = (uint32_t)qubits;
    }
    return fail(worker, SQ_OUT_OF_MEMORY);
}

void *allocate(Worker *worker, size_t count, size_t size) {
    size_t bytes;
    bool overflows = __builtin_mul_overflow(count, size, &bytes);
    void *block = overflows ? NULL : memory_allocate(&worker->engine->memory, bytes);
    if (!block) fail(worker, SQ_OUT_OF_MEMORY);
    return block;
}

void *allocate_zeroed(Worker *worker, size_t count, size_t size) {
    void *block = allocate(worker, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *allocate_copy(Worker *worker, const void *from, size_t count, size_t size) {
    void *block = allocate(worker, count, size);
    return block && count ? memcpy(block, from, count * size) : block;
}

void *scratch(Worker *worker, ScratchSlot slot, size_t bytes, size_t kept) {
    void *old = worker->scratch[slot].data;
    if (old && bytes <= worker->scratch[slot].bytes) return old;
    bytes += bytes / 4;
    void *grown = allocate(worker, bytes, 1);
    if (!grown) return NULL;
    if (kept) memcpy(grown, old, kept);
    memory_release(old);
    worker->scratch[slot].bytes = bytes;
    return worker->scratch[slot].data = grown;
}

bool sq_has_openmp(void) {
#ifdef _OPENMP
    return true;
#else
    return false;
#endif
}
