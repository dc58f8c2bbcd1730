#include "paths/run.h"

#include "paths/follower.h"

bool revive_path(Run *run, Walker *walker) {
    Path *path = &walker->current;
    if (path->live) return true;
    run->replays += path->outcomes.count > 0;
    if (walker->worker->trace) {
        run->trace.count = run->trace.steps = run->trace.spacing = 0;
        trace_add(&run->trace, 0, 1);
    }
    return path_start(walker->worker, path, run->first_plan, &run->job);
}

bool suspend_waiting(Run *run) {
    bool freed = false;
    for (size_t i = 0; i < run->walker.waiting.count; i++) {
        freed |= run->walker.waiting.items[i].live;
        path_suspend(leader(run), &run->walker.waiting.items[i]);
    }
    return freed;
}

/* After a failure. If it was for lack of memory, the waiting paths give up their states, and are later built
 * again from their outcomes. So is the current one, if the failure has spoilt it. Returns whether to retry.
 */
static bool make_room(Run *run, bool spoilt) {
    if (run->engine.status != SQ_OUT_OF_MEMORY || !(suspend_waiting(run) | run->pool_outlived_path))
        return false;
    run->pool_outlived_path = false;
    walker_book(&run->walker);
    if (spoilt) path_suspend(leader(run), &run->walker.current);
    engine_trim(&run->engine);
    engine_recover(&run->engine);
    uint64_t place[] = {run->shots_done, run->walker.tag, run->walker.current.outcomes.count, spoilt};
    return ranks_may_retry(leader(run), place, sizeof place);
}

bool run_advance(Run *run) {
    while (!(revive_path(run, &run->walker) && follower(leader(run))->walk(&run->walker)))
        if (!make_room(run, true)) return false;
    return true;
}

bool run_sample(Run *run) {
    uint64_t shots = run->walker.current.shots;
    while (!follower(leader(run))->sample(&run->walker))
        if (!make_room(run, false)) return false;
    run->shots_done += shots;
    if (!account_review(&run->account, leader(run), &run->walker.current)) return false;
    run->account.path_count = 1; /* what is asked of the first path's state is asked only once */
    walker_book(&run->walker);
    return true;
}

bool run_backtrack(Run *run) {
    run->pool_outlived_path = true;
    return walker_backtrack(&run->walker);
}
