/* The public calls that set a simulation up and run it. */
#include "shots/simulation.h"

#include <stdlib.h>

static sq_status status_of(const sq_simulation *simulation) {
    return simulation->engine.status;
}

sq_status sq_create(const sq_options *options, const sq_job *job, sq_simulation **created) {
    sq_simulation *simulation = *created = calloc(1, sizeof *simulation);
    if (!simulation) return SQ_OUT_OF_MEMORY;
    Worker *worker = leader(simulation);
    if (!engine_init(&simulation->engine, options)) return status_of(simulation);
    if (!job->shots || job->qubits > SQ_MAX_QUBITS) fail(worker, SQ_INVALID);
    simulation->job = *job;
    if (job->shown)
        simulation->job.shown = allocate_copy(worker, job->shown, job->shown_count, sizeof(uint32_t));
    simulation->tally.words = words_for(job->shown ? job->shown_count : job->qubits);
    simulation->outcome = allocate_zeroed(worker, simulation->tally.words, sizeof(uint64_t));
    simulation->current = (Path){.shots = job->shots, .random = random_fork(&(Random){job->seed})};
    simulation->on_first_path = true;
    return status_of(simulation);
}

void sq_destroy(sq_simulation *simulation) {
    if (!simulation) return;
    Worker *worker = leader(simulation);
    path_release(worker, &simulation->current);
    while (simulation->waiting.count)
        path_release(worker, &simulation->waiting.items[--simulation->waiting.count]);
    LIST_RELEASE(simulation->waiting);
    LIST_RELEASE(simulation->batch);
    plan_release(simulation->first_plan);
    tally_release(&simulation->tally);
    memory_release(simulation->outcome);
    memory_release((void *)simulation->job.shown);
    engine_destroy(&simulation->engine);
    free(simulation);
}

sq_status sq_enter(sq_simulation *simulation, const sq_block *block, uint64_t tag) {
    Worker *worker = leader(simulation);
    double started = seconds_now();
    simulation->tag = tag;
    simulation->record = 0;
    Plan *plan = plan_create(worker, block, simulation->job.qubits, !simulation->first_plan);
    if (!plan) return status_of(simulation);
    plan->tag = tag;
    if (simulation->first_plan) {
        path_enter(worker, &simulation->current, plan);
        plan_release(plan);
    } else {
        simulation->first_plan = plan;
    }
    profile_pass(&simulation->engine.profile, SQ_PASS_PLAN, started, block->record_count, 0);
    return status_of(simulation);
}

/* When memory runs out, the waiting paths give up their states. They and the current path, whose state the
 * failure has spoilt, are built again from their outcomes. Returns whether that frees anything. */
static bool make_room(sq_simulation *simulation) {
    Worker *worker = leader(simulation);
    bool freed = false;
    for (size_t i = 0; i < simulation->waiting.count; i++) {
        freed |= simulation->waiting.items[i].live;
        path_suspend(worker, &simulation->waiting.items[i]);
    }
    if (!freed) return false;
    path_suspend(worker, &simulation->current);
    engine_trim(&simulation->engine);
    simulation->engine.status = SQ_OK;
    return true;
}

static bool revive(sq_simulation *simulation) {
    Path *path = &simulation->current;
    if (path->live) return true;
    simulation->replays += path->outcomes.count > 0;
    if (simulation->on_first_path) {
        simulation->trace.count = simulation->trace.steps = simulation->trace.spacing = 0;
        trace_add(&simulation->trace, 0, 1);
    }
    return path_start(leader(simulation), path, simulation->first_plan, simulation->job.qubits);
}

sq_status sq_advance(sq_simulation *simulation, sq_stop *stop) {
    const Path *path = &simulation->current;
    if (!simulation->first_plan || !path->shots) return SQ_INVALID;
    while (!(revive(simulation) && walk_path(simulation)))
        if (status_of(simulation) != SQ_OUT_OF_MEMORY || !make_room(simulation)) return status_of(simulation);
    *stop = (sq_stop){path->plan->tag, path->shots, path->plan->holders > 1, path->outcomes.count > 0};
    return SQ_OK;
}

sq_status sq_load(sq_simulation *simulation, const uint64_t *keys, const double *amplitudes, size_t count,
                  bool append) {
    if (!simulation->current.live || !count || (uintptr_t)amplitudes % sizeof(Amplitude)) return SQ_INVALID;
    Branches branches = {(uint64_t *)keys, (Amplitude *)amplitudes, count, words_for(simulation->job.qubits)};
    state_load(leader(simulation), &simulation->current.state, &branches, append);
    return status_of(simulation);
}

bool sq_read_bit(const sq_simulation *simulation, uint32_t clbit) {
    return path_bit(&simulation->current, clbit) == 1;
}

static void tally_branch(void *context, const uint64_t *key, uint64_t shots) {
    sq_simulation *simulation = context;
    const sq_job *job = &simulation->job;
    for (size_t i = 0; job->shown && i < job->shown_count; i++) {
        uint32_t bit = path_bit(&simulation->current, job->shown[i]);
        set_bit(simulation->outcome, i, bit >= DEFERRED ? get_bit(key, bit - DEFERRED) : bit);
    }
    tally_add(leader(simulation), &simulation->tally, job->shown ? simulation->outcome : key, shots);
}

sq_status sq_sample(sq_simulation *simulation) {
    Path *path = &simulation->current;
    if (!path->live) return SQ_INVALID;
    state_sample(leader(simulation), &path->state, path->shots, &path->random, tally_branch, simulation);
    simulation->shots_done += path->shots;
    path->shots = 0;
    return status_of(simulation);
}

bool sq_backtrack(sq_simulation *simulation) {
    if (!simulation->waiting.count) return false;
    path_release(leader(simulation), &simulation->current);
    simulation->current = simulation->waiting.items[--simulation->waiting.count];
    simulation->on_first_path = false;
    return true;
}

sq_status sq_finish(sq_simulation *simulation) {
    sq_stop stop;
    while (sq_backtrack(simulation) && sq_advance(simulation, &stop) == SQ_OK &&
           sq_sample(simulation) == SQ_OK && keep_going(leader(simulation))) {
    }
    return status_of(simulation);
}

sq_tally sq_get_tally(const sq_simulation *simulation) {
    const Tally *tally = &simulation->tally;
    return (sq_tally){tally->count, tally->words, tally->rows.items};
}

sq_report sq_get_report(const sq_simulation *simulation) {
    const Path *path = &simulation->current;
    const Profile *profile = &simulation->engine.profile;
    double along =
        path->plan && path->plan->steps.count ? (double)path->position / (double)path->plan->steps.count : 0;
    sq_report report = {
        .fraction = ((double)simulation->shots_done + along * (double)path->shots) /
                    (double)larger(1, simulation->job.shots),
        .branches = profile->branches,
        .peak_branches = profile->peak_branches,
        .peak_bytes = simulation->engine.memory.peak,
        .tag = simulation->tag,
        .record = simulation->record,
        .replays = simulation->replays,
        .trace = simulation->trace.points,
        .trace_count = simulation->trace.count,
    };
    for (size_t pass = 0; pass < SQ_PASS_COUNT; pass++)
        report.passes[pass] = profile->passes[pass];
    return report;
}
