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
    walker_init(&simulation->walker, worker, &simulation->job);
    start_over(simulation);
    return status_of(simulation);
}

void start_over(sq_simulation *simulation) {
    const sq_job *job = &simulation->job;
    walker_drop_paths(&simulation->walker);
    simulation->walker.current = (Path){.shots = job->shots, .random = random_fork(&(Random){job->seed})};
    simulation->walker.fair = job->fair_first_path;
    leader(simulation)->trace = &simulation->trace;
}

void sq_destroy(sq_simulation *simulation) {
    if (!simulation) return;
    if (simulation->walker.worker) walker_release(&simulation->walker);
    plan_release(simulation->first_plan);
    memory_release((void *)simulation->job.shown);
    engine_destroy(&simulation->engine);
    free(simulation);
}

sq_status sq_retune(sq_simulation *simulation, const sq_tuning *sizes) {
    if (!tuning_valid(sizes)) return SQ_INVALID;
    simulation->engine.options.tuning = *sizes;
    return SQ_OK;
}

sq_status sq_enter(sq_simulation *simulation, const sq_block *block, uint64_t tag) {
    Worker *worker = leader(simulation);
    double started = seconds_now();
    simulation->walker.tag = tag;
    simulation->walker.record = 0;
    Plan *plan = plan_create(worker, block, simulation->job.qubits, !simulation->first_plan);
    if (!plan) return status_of(simulation);
    plan->tag = tag;
    if (simulation->first_plan) {
        path_enter(worker, &simulation->walker.current, plan);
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
    bool freed = simulation->pool_outlived_path;
    simulation->pool_outlived_path = false;
    for (size_t i = 0; i < simulation->walker.waiting.count; i++) {
        freed |= simulation->walker.waiting.items[i].live;
        path_suspend(worker, &simulation->walker.waiting.items[i]);
    }
    if (!freed) return false;
    path_suspend(worker, &simulation->walker.current);
    engine_trim(&simulation->engine);
    simulation->engine.status = SQ_OK;
    simulation->engine.refused_bytes = 0;
    uint64_t place[] = {simulation->shots_done, simulation->walker.tag,
                        simulation->walker.current.outcomes.count};
    return ranks_may_retry(worker, place, sizeof place);
}

static bool revive(sq_simulation *simulation) {
    Path *path = &simulation->walker.current;
    if (path->live) return true;
    simulation->replays += path->outcomes.count > 0;
    if (leader(simulation)->trace) {
        simulation->trace.count = simulation->trace.steps = simulation->trace.spacing = 0;
        trace_add(&simulation->trace, 0, 1);
    }
    return path_start(leader(simulation), path, simulation->first_plan, simulation->job.qubits);
}

sq_status sq_advance(sq_simulation *simulation, sq_stop *stop) {
    const Path *path = &simulation->walker.current;
    if (!simulation->first_plan || !path->shots) return SQ_INVALID;
    while (!(revive(simulation) && walk_path(&simulation->walker)))
        if (status_of(simulation) != SQ_OUT_OF_MEMORY || !make_room(simulation)) return status_of(simulation);
    *stop = (sq_stop){path->plan->tag, path->shots, path->plan->holders > 1, path->outcomes.count > 0};
    return SQ_OK;
}

sq_status sq_load(sq_simulation *simulation, const uint64_t *keys, const double *amplitudes, size_t count,
                  bool append) {
    if (simulation->engine.options.method != SQ_METHOD_SPARSE || is_distributed(leader(simulation)))
        return SQ_INVALID;
    if (!simulation->walker.current.live || !count || (uintptr_t)amplitudes % sizeof(Amplitude))
        return SQ_INVALID;
    Branches branches = {(uint64_t *)keys, (Amplitude *)amplitudes, count, words_for(simulation->job.qubits)};
    state_load(leader(simulation), &simulation->walker.current.state, &branches, append);
    return status_of(simulation);
}

bool sq_read_bit(const sq_simulation *simulation, uint32_t clbit) {
    return path_bit(&simulation->walker.current, clbit) == 1;
}

sq_status sq_sample(sq_simulation *simulation) {
    if (!simulation->walker.current.live) return SQ_INVALID;
    uint64_t shots = simulation->walker.current.shots;
    walker_sample(&simulation->walker);
    simulation->shots_done += shots;
    return status_of(simulation);
}

bool sq_backtrack(sq_simulation *simulation) {
    simulation->pool_outlived_path = true;
    return walker_backtrack(&simulation->walker);
}

sq_status sq_finish(sq_simulation *simulation) {
    sq_stop stop;
    if (paths_suit_threads(simulation)) finish_on_threads(simulation);
    while (keep_going(leader(simulation)) && sq_backtrack(simulation) &&
           sq_advance(simulation, &stop) == SQ_OK)
        sq_sample(simulation);
    return status_of(simulation);
}

sq_tally sq_get_tally(const sq_simulation *simulation) {
    const Tally *tally = &simulation->walker.tally;
    return (sq_tally){tally->count, tally->words, tally->rows.items};
}

sq_report sq_get_report(const sq_simulation *simulation) {
    const Path *path = &simulation->walker.current;
    const Profile *profile = &simulation->engine.profile;
    double along =
        path->plan && path->plan->steps.count ? (double)path->position / (double)path->plan->steps.count : 0;
    sq_report report = {
        .fraction = ((double)simulation->shots_done + along * (double)path->shots) /
                    (double)larger(1, simulation->job.shots),
        .branches = simulation->engine.branches,
        .peak_branches = simulation->engine.peak_branches,
        .peak_bytes = simulation->engine.memory.peak,
        .refused_bytes = simulation->engine.refused_bytes,
        .refused_qubits = simulation->engine.refused_qubits,
        .tag = simulation->walker.tag,
        .record = simulation->walker.record,
        .replays = simulation->replays,
        .trace = simulation->trace.points,
        .trace_count = simulation->trace.count,
    };
    for (size_t pass = 0; pass < SQ_PASS_COUNT; pass++)
        report.passes[pass] = profile->passes[pass];
    return report;
}
