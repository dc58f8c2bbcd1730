#include "platform/parallel.h"

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>

/* GCC's OpenMP keeps a pool of threads for each thread that has led a loop. A forked child inherits the
 * forking thread's pool but not the threads in it, and would wait for them for ever. So that pool is ended
 * first, and parent and child each start a new one at their next loop. Inside a loop this call does nothing,
 * and the child's loops, being nested, use no pool. LLVM's OpenMP survives a fork by itself. */
static void end_thread_pool(void) {
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(end_thread_pool, NULL, NULL);
}
#endif

static void run_alone(Worker *worker, size_t count, Task *task, void *job) {
    for (size_t index = 0; index < count && (index == 0 || keep_going(worker)); index++)
        task(worker, job, index);
}

static void run_on_team(Worker *worker, size_t count, Task *task, void *job) {
#ifdef _OPENMP
    /* Always the whole team: OpenMP ends and restarts threads whenever a team changes size. */
    atomic_size_t next = 0;
#pragma omp parallel num_threads((int)worker->team_size)
    {
        Worker *member = &worker->team[omp_get_thread_num()];
        for (size_t index; (index = atomic_fetch_add(&next, 1)) < count && keep_going(member);)
            task(member, job, index);
        empty_stashes(member);
    }
#else
    run_alone(worker, count, task, job);
#endif
}

bool parallel_for(Worker *worker, size_t count, size_t work, Task *task, void *job) {
    Profile *profile = worker->profile;
    if (count < 2 || work < tuning(worker)->parallel_work || profile->in_loop) {
        run_alone(worker, count, task, job);
    } else {
        double started = seconds_now();
        profile->in_loop = true;
        (worker->team_size ? run_on_team : run_alone)(worker, count, task, job);
        profile->in_loop = false;
        profile->loop_seconds += seconds_now() - started;
    }
    return !failed(worker);
}
