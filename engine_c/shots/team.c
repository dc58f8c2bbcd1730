/* Shares paths among the threads, in rounds. A path with few shots is finished with all that splits from it;
 * one with many is followed once, and what splits from it waits for the next round. Every path carries its
 * own random stream, so the tally does not depend on who runs what. */
#include "platform/parallel.h"
#include "shots/simulation.h"

enum {
    TASKS_PER_THREAD = 16,
    LEAST_SHOTS = 16,
    /* A later path may be larger than the first, and each thread's waiting paths hold states too. */
    MEMORY_MARGIN = 64,
};

typedef struct {
    sq_simulation *simulation;
    Walker *walkers; /* for each member of the team */
    PathList round;
    uint64_t few_shots;
} TeamJob;

bool paths_suit_threads(const sq_simulation *simulation) {
    const Engine *engine = &simulation->engine;
    const PathList *waiting = &simulation->walker.waiting;
    for (size_t i = 0; i < waiting->count; i++)
        if (!waiting->items[i].live) return false;
    double branch_bytes = (double)(sizeof(Amplitude) + sizeof(uint64_t) * words_for(simulation->job.qubits));
    double path_bytes = branch_bytes * (double)larger(engine->peak_branches, PAGE_BRANCHES);
    return engine->options.tuning.waiting_states == SIZE_MAX && engine->leader.team_size &&
           !is_distributed(&engine->leader) && waiting->count &&
           simulation->job.shots - simulation->shots_done >= LEAST_SHOTS &&
           engine->peak_branches <= engine->options.tuning.path_amplitudes &&
           memory_fits(&engine->leader, path_bytes * MEMORY_MARGIN * (double)engine->leader.team_size);
}

static void run_path(Worker *worker, void *context, size_t index) {
    TeamJob *job = context;
    const Worker *team = leader(job->simulation)->team;
    Walker *walker = &job->walkers[worker == leader(job->simulation) ? 0 : worker - team];
    walker->worker = worker;
    path_release(worker, &walker->current);
    walker->current = job->round.items[index];
    job->round.items[index] = (Path){0};
    bool finishes = walker->current.shots <= job->few_shots;
    size_t others = walker->waiting.count;
    while (walk_path(walker)) {
        job->simulation->shots_done += walker->current.shots;
        if (!walker_sample(walker) || !finishes || walker->waiting.count == others || !keep_going(worker))
            break;
        walker_backtrack(walker);
    }
}

static void collect_waiting(Worker *worker, PathList *round, PathList *waiting) {
    while (waiting->count && LIST_PUSH(worker, *round, waiting->items[waiting->count - 1]))
        waiting->count--;
}

static void run_rounds(Worker *worker, TeamJob *job) {
    collect_waiting(worker, &job->round, &job->simulation->walker.waiting);
    while (job->round.count && !failed(worker)) {
        /* A path's cost is not known, but the rounds are few. */
        parallel_for(worker, job->round.count, SIZE_MAX, run_path, job);
        while (job->round.count)
            path_release(worker, &job->round.items[--job->round.count]);
        for (size_t i = 0; i < worker->team_size; i++)
            collect_waiting(worker, &job->round, &job->walkers[i].waiting);
    }
    while (job->round.count)
        path_release(worker, &job->round.items[--job->round.count]);
    LIST_RELEASE(job->round);
}

bool finish_on_threads(sq_simulation *simulation) {
    Worker *worker = leader(simulation);
    size_t threads = worker->team_size;
    TeamJob job = {simulation,
                   allocate_zeroed(worker, threads, sizeof(Walker)),
                   {0},
                   divide_up(simulation->job.shots, threads * TASKS_PER_THREAD)};
    if (!job.walkers) return false;
    worker->trace = NULL;
    for (size_t i = 0; i < threads; i++)
        walker_init(&job.walkers[i], &worker->team[i], &simulation->job);
    run_rounds(worker, &job);
    for (size_t i = 0; i < threads; i++) {
        tally_merge(worker, &simulation->walker.tally, &job.walkers[i].tally);
        job.walkers[i].worker = worker;
        walker_release(&job.walkers[i]);
        profile_add(worker->profile, worker->team[i].profile);
        *worker->team[i].profile = (Profile){0};
    }
    memory_release(job.walkers);
    return !failed(worker);
}
