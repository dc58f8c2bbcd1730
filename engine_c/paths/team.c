/* Shares paths among the threads, in rounds. A path with few shots is finished with all that splits from it;
 * one with many is followed once, or until enough have split from it, and what splits from it waits for the
 * next round. Every path carries its own random stream, so the tally does not depend on who runs what. */
#include "paths/team.h"

#include "paths/follower.h"

enum {
    TASKS_PER_THREAD = 16,
    LEAST_SHOTS = 16,
    /* A later path may be larger than the first, and each thread's waiting paths hold states too. */
    MEMORY_MARGIN = 64,
    /* How much larger states may be where there are paths enough to keep every thread busy. */
    MANY_PATHS_FACTOR = 32,
};

typedef struct {
    Run *run;
    Walker *walkers; /* for each member of the team */
    PathList round;
    uint64_t few_shots;
    size_t paths_in_turn; /* that one with many shots may leave waiting */
} TeamJob;

static bool has_many_paths(const Run *run) {
    return run->trajectories >= 4 * (double)run->engine.leader.team_size;
}

static bool paths_suit_threads(const Run *run) {
    const Engine *engine = &run->engine;
    double branch_bytes = (double)(sizeof(Amplitude) + sizeof(uint64_t) * words_for(run->job.qubits));
    double path_bytes = branch_bytes * (double)larger(engine->peak_branches, PAGE_BRANCHES);
    if (holds_frame(&engine->leader)) path_bytes += (double)run->job.qubits * (run->job.qubits + 512) / 2;
    return engine->leader.team_size && !is_distributed(&engine->leader) &&
           run->job.shots - run->shots_done >= LEAST_SHOTS &&
           engine->peak_branches / (has_many_paths(run) ? MANY_PATHS_FACTOR : 1) <=
               engine->options.tuning.path_amplitudes &&
           memory_fits(&engine->leader, path_bytes * MEMORY_MARGIN * (double)engine->leader.team_size);
}

/* False if it has failed, or has been put back to wait. */
static bool finish_path(Run *run, Walker *walker) {
    if (!revive_path(run, walker) || !follower(walker->worker)->walk(walker)) return false;
    if (has_enough_waiting(walker) && walker->current.position < walker->current.plan->steps.count) {
        walker_book(walker);
        if (LIST_PUSH(walker->worker, walker->waiting, walker->current)) walker->current = (Path){0};
        return false;
    }
    uint64_t shots = walker->current.shots;
    if (!follower(walker->worker)->sample(walker)) return false;
    run->shots_done += shots;
    return account_review(&run->account, walker->worker, &walker->current);
}

/* After a failure the walker's current path still has its shots. */
static void run_path(Worker *worker, void *context, size_t index) {
    TeamJob *job = context;
    Walker *walker = &job->walkers[worker == leader(job->run) ? 0 : worker - leader(job->run)->team];
    walker_employ(walker, worker);
    path_release(worker, &walker->current);
    walker->current = job->round.items[index];
    job->round.items[index] = (Path){0};
    bool finishes = walker->current.shots <= job->few_shots;
    size_t others = walker->waiting.count;
    walker->most_waiting = finishes ? 0 : others + job->paths_in_turn;
    while (finish_path(job->run, walker) && finishes && walker->waiting.count > others && keep_going(worker))
        walker_backtrack(walker);
    walker_book(walker);
}

/* Moves the paths that have shots. False if some could not be moved. */
static bool move_paths(Worker *worker, PathList *to, PathList *from) {
    for (; from->count; from->count--) {
        Path *path = &from->items[from->count - 1];
        if (!path->shots)
            path_release(worker, path);
        else if (!LIST_PUSH(worker, *to, *path))
            return false;
    }
    return true;
}

static void run_rounds(Worker *worker, TeamJob *job) {
    move_paths(worker, &job->round, &job->run->walker.waiting);
    /* A path's cost is not known, but the rounds are few. */
    while (job->round.count && !failed(worker) &&
           parallel_for(worker, job->round.count, SIZE_MAX, run_path, job)) {
        job->round.count = 0;
        for (size_t i = 0; i < worker->team_size; i++)
            move_paths(worker, &job->round, &job->walkers[i].waiting);
    }
}

static void suspend_all(Worker *worker, PathList *paths) {
    for (size_t i = 0; i < paths->count; i++)
        path_suspend(worker, &paths->items[i]);
}

/* A pause or a shortage of memory spoils the paths that were being followed. They wait again, to be replayed.
 */
static void recover(TeamJob *job) {
    Run *run = job->run;
    Worker *worker = leader(run);
    sq_status status = run->engine.status;
    if (status != SQ_PAUSED && status != SQ_OUT_OF_MEMORY) return;
    for (size_t i = 0; i < worker->team_size; i++) {
        path_suspend(worker, &job->walkers[i].current);
        if (status == SQ_OUT_OF_MEMORY) suspend_all(worker, &job->walkers[i].waiting);
    }
    if (status == SQ_OUT_OF_MEMORY) {
        suspend_all(worker, &job->round);
        engine_trim(&run->engine);
    }
    engine_recover(&run->engine);
    move_paths(worker, &run->walker.waiting, &job->round);
    for (Walker *walker = job->walkers; walker < job->walkers + worker->team_size; walker++) {
        move_paths(worker, &run->walker.waiting, &walker->waiting);
        PathList current = {&walker->current, 1, 1};
        if (move_paths(worker, &run->walker.waiting, &current)) walker->current = (Path){0};
    }
}

static void disband(TeamJob *job) {
    Worker *worker = leader(job->run);
    for (size_t i = 0; i < worker->team_size; i++) {
        if (!failed(worker)) tally_merge(worker, &job->run->walker.tally, &job->walkers[i].tally);
        job->walkers[i].worker = worker;
        walker_release(&job->walkers[i]);
        worker->team[i].meter = (Meter){0};
        profile_add(worker->profile, worker->team[i].profile);
        *worker->team[i].profile = (Profile){0};
    }
    while (job->round.count)
        path_release(worker, &job->round.items[--job->round.count]);
    LIST_RELEASE(job->round);
    memory_release(job->walkers);
}

/* Returns whether memory sufficed. */
static bool work_on_threads(Run *run) {
    Worker *worker = leader(run);
    size_t threads = worker->team_size;
    TeamJob job = {run,
                   allocate(worker, threads, sizeof(Walker)),
                   {0},
                   divide_up(run->job.shots, threads * TASKS_PER_THREAD),
                   threads * TASKS_PER_THREAD};
    if (!job.walkers) return false;
    for (size_t i = 0; i < threads; i++)
        walker_init(&job.walkers[i], &run->job, &run->account);
    walker_book(&run->walker);
    worker->trace = NULL;
    run->account.on_first_path = false;
    run->account.on_threads = true;
    run_rounds(worker, &job);
    bool sufficed = run->engine.status != SQ_OUT_OF_MEMORY;
    recover(&job);
    disband(&job);
    run->account.on_threads = false;
    walker_employ(&run->walker, worker);
    return account_review(&run->account, worker, &run->walker.current) && sufficed;
}

bool finish_paths(Run *run) {
    for (bool roomy = true; run->walker.waiting.count && keep_going(leader(run));) {
        if (roomy && paths_suit_threads(run))
            roomy = work_on_threads(run);
        else if (run_backtrack(run) && run_advance(run))
            run_sample(run);
    }
    return !failed(leader(run));
}
