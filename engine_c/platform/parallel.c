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

bool parallel_for(Worker *worker, size_t count, size_t work, Task *task, void *job) {
    if (worker->team_size && count > 1 && work >= tuning(worker)->parallel_work) {
#ifdef _OPENMP
        /* Always the whole team: OpenMP ends and restarts threads whenever a team changes size. */
        atomic_size_t next = 0;
#pragma omp parallel num_threads((int)worker->team_size)
        {
            Worker *member = &worker->team[omp_get_thread_num()];
            for (size_t index; (index = atomic_fetch_add(&next, 1)) < count && keep_going(member);)
                task(member, job, index);
        }
#endif
    } else {
        for (size_t index = 0; index < count && (index == 0 || keep_going(worker)); index++)
            task(worker, job, index);
    }
    return !failed(worker);
}
