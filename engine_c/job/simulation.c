/* The public calls that set a simulation up and run it. */
#include "job/simulation.h"

#include <stdlib.h>

#include "paths/team.h"
#include "plan/pipeline.h"

sq_status sq_create(const sq_options *options, const sq_job *job, sq_simulation **created) {
    if (!(*created = calloc(1, sizeof **created))) return SQ_OUT_OF_MEMORY;
    Run *run = &(*created)->run;
    Worker *worker = leader(run);
    if (!engine_init(&run->engine, options)) return run->engine.status;
    if (!job->shots || job->qubits > SQ_MAX_QUBITS || job->goal > SQ_GOAL_COUNTS ||
        (job->asks_every_block && needs_whole_block(active_rewrites(job))) ||
        !rewrites_valid(job, options->holding))
        fail(worker, SQ_INVALID);
    run->job = *job;
    if (job->shown) run->job.shown = allocate_copy(worker, job->shown, job->shown_count, sizeof(uint32_t));
    account_init(&run->account, options);
    walker_init(&run->walker, &run->job, &run->account);
    walker_employ(&run->walker, worker);
    run->walker.current = (Path){.shots = job->shots, .random = random_fork(&(Random){job->seed})};
    run->walker.fair = job->fair_first_path;
    worker->trace = &run->trace;
    return run->engine.status;
}

void sq_destroy(sq_simulation *simulation) {
    if (!simulation) return;
    Run *run = &simulation->run;
    if (run->walker.worker) walker_release(&run->walker);
    urn_release(&simulation->listing.urn);
    tally_release(&simulation->distribution);
    cones_release(&simulation->cones);
    cone_writer_release(&simulation->cone_writer);
    plan_release(run->first_plan);
    memory_release((void *)run->job.shown);
    engine_destroy(&run->engine);
    free(simulation);
}

sq_status sq_retune(sq_simulation *simulation, const sq_tuning *sizes) {
    if (!tuning_valid(sizes)) return SQ_INVALID;
    simulation->run.engine.options.tuning = *sizes;
    return SQ_OK;
}

sq_status sq_enter(sq_simulation *simulation, const sq_block *block, uint64_t tag) {
    Run *run = &simulation->run;
    Path *path = &run->walker.current;
    if (run->first_plan && !path->live) return SQ_INVALID;
    double started = seconds_now();
    run->walker.tag = tag;
    run->walker.record = 0;
    Plan *plan = plan_create(leader(run), &run->job, block, path->plan);
    if (!plan) return run->engine.status;
    plan->tag = tag;
    if (run->first_plan) {
        path_enter(leader(run), path, plan);
        plan_release(plan);
    } else {
        run->first_plan = plan;
        /* A replay does not make this plan again, so it is no part of any path's cost. */
        account_book(&run->account, leader(run), &(Path){0});
        if (!holds_frame(leader(run)) && !holds_density(leader(run)))
            run->trajectories = run->account.path_count = plan_trajectories(plan, run->job.shots);
    }
    profile_pass(&run->engine.profile, SQ_PASS_PLAN, started, block->record_count, 0);
    return run->engine.status;
}

sq_status sq_advance(sq_simulation *simulation, sq_stop *stop) {
    Run *run = &simulation->run;
    const Path *path = &run->walker.current;
    if (!run->first_plan || !path->shots) return SQ_INVALID;
    if (run_advance(run) && spend(leader(run), 0))
        *stop = (sq_stop){path->plan->tag, path->shots, path->plan->holders > 1,
                          path->outcomes.count > 0 || path->frame.tossed};
    return run->engine.status;
}

sq_status sq_load(sq_simulation *simulation, const uint64_t *keys, const double *amplitudes, size_t count,
                  bool append) {
    Run *run = &simulation->run;
    if (run->engine.options.holding != SQ_HOLD_BRANCHES || is_distributed(leader(run))) return SQ_INVALID;
    if (!run->walker.current.live || !count || (uintptr_t)amplitudes % sizeof(Amplitude)) return SQ_INVALID;
    Branches branches = {(uint64_t *)keys, (Amplitude *)amplitudes, count, words_for(run->job.qubits)};
    state_load(leader(run), &run->walker.current.state, &branches, append);
    return run->engine.status;
}

sq_status sq_forget_state(sq_simulation *simulation) {
    Run *run = &simulation->run;
    Worker *worker = leader(run);
    State *state = &run->walker.current.state;
    if (!run->walker.current.live || !run->job.asks_every_block) return SQ_INVALID;
    if (holds_frame(worker) || holds_density(worker)) return SQ_OK;
    Discards discards = state->discards;
    state_release(worker, state);
    state_init(worker, state, run->job.qubits);
    state->discards = discards;
    return run->engine.status;
}

bool sq_read_bit(const sq_simulation *simulation, uint32_t clbit) {
    return path_bit(&simulation->run.walker.current, clbit) == 1;
}

sq_status sq_sample(sq_simulation *simulation) {
    const Path *path = &simulation->run.walker.current;
    if (!path->live || path->plan->continues) return SQ_INVALID;
    run_sample(&simulation->run);
    return simulation->run.engine.status;
}

bool sq_backtrack(sq_simulation *simulation) {
    return run_backtrack(&simulation->run);
}

sq_status sq_finish(sq_simulation *simulation) {
    if (!simulation->run.first_plan || simulation->run.first_plan->continues) return SQ_INVALID;
    finish_paths(&simulation->run);
    return simulation->run.engine.status;
}

sq_tally sq_get_tally(const sq_simulation *simulation) {
    return public_tally(&simulation->run.walker.tally);
}

void sq_clear_tally(sq_simulation *simulation) {
    Tally *tally = &simulation->run.walker.tally;
    tally_release(tally);
    *tally = tally_like(tally);
}

sq_status sq_list_shots(sq_simulation *simulation, size_t count, uint8_t *outcomes) {
    Run *run = &simulation->run;
    if (run->shots_done < run->job.shots || count > run->job.shots - simulation->listing.listed)
        return SQ_INVALID;
    double started = seconds_now();
    list_shots(&run->walker, &simulation->listing, count, outcomes);
    profile_pass(&run->engine.profile, SQ_PASS_SAMPLE, started, 0, 0);
    return run->engine.status;
}

sq_report sq_get_report(const sq_simulation *simulation) {
    const Run *run = &simulation->run;
    const Path *path = &run->walker.current;
    size_t position = path_position(&run->engine.leader, path);
    double along = path->plan ? fmin(1, (double)position / (double)larger(1, path->plan->steps.count)) : 0;
    sq_report report = {
        .fraction =
            ((double)run->shots_done + along * (double)path->shots) / (double)larger(1, run->job.shots),
        .branches = run->engine.branches,
        .peak_branches = run->engine.peak_branches,
        .peak_bytes = run->engine.memory.peak,
        .refused_bytes = run->engine.refused_bytes,
        .refused_qubits = run->engine.refused_qubits,
        .tag = run->walker.tag,
        .record = run->walker.record,
        .cost =
            (double)run->account.spent + (run->account.on_threads ? 0 : run->engine.leader.meter.unbooked),
        .replays = run->replays,
        .discarded_weight = run->engine.options.holding == SQ_HOLD_CHAINS ? run->engine.discarded_weight : -1,
        .trace = run->trace.points,
        .trace_count = run->trace.count,
    };
    for (size_t pass = 0; pass < SQ_PASS_COUNT; pass++)
        report.passes[pass] = run->engine.profile.passes[pass];
    return report;
}
