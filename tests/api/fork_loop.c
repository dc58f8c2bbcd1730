/* A parallel loop before and after a fork. Exits with 0 if the child's loop ran every task. */
#define _POSIX_C_SOURCE 200809L
#include <sys/wait.h>
#include <unistd.h>

#include "platform/parallel.h"

enum {
    TASKS = 64,
    PATIENCE_SECONDS = 10
};

static void count_task(Worker *worker, void *done, size_t index) {
    atomic_fetch_add((atomic_size_t *)done, 1);
}

static bool loop_runs(void) {
    sq_options options = {.threads = 3, .memory_budget = 1 << 24, .tuning = sq_default_tuning()};
    Engine engine;
    atomic_size_t done = 0;
    return engine_init(&engine, &options) &&
           parallel_for(&engine.leader, TASKS, SIZE_MAX, count_task, &done) && done == TASKS;
}

int main(void) {
    if (!loop_runs()) return 1;
    if (!fork()) {
        alarm(PATIENCE_SECONDS);
        _exit(!loop_runs());
    }
    int status;
    return wait(&status) < 0 || status || !loop_runs();
}
