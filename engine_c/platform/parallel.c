#include "platform/parallel.h"

#ifdef _OPENMP
#include <omp.h>
#endif

bool sq_has_openmp(void) {
#ifdef _OPENMP
    return true;
#else
    return false;
#endif
}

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
