#include "paths/split.h"

static void add_outcome(Path *path, size_t place, bool outcome, uint64_t shots, Random random) {
    path_log(path, place, outcome, shots, random);
    path->outcomes_used++;
}

static uint64_t count_ones(const Walker *walker, const double *weights, Random *random) {
    uint64_t shots = walker->current.shots, ones = portion_split(NULL, shots, weights[0], weights[1]);
    if (takes_exact_share(walker->job, smaller(ones, shots - ones))) return ones;
    return random_split(random, shots, weights[0], weights[1]);
}

/* Adds the outcome that the path will follow to its outcomes. Returns the path made for the other one, if
 * that has shots. A failure changes nothing, so that the same draw can be made again. */
static Path *draw_outcome(Walker *walker, const Split *split) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    Random random = path->random;
    uint64_t ones = split->singles_out ? 1 : count_ones(walker, split->weights, &random);
    uint64_t shots[2] = {path->shots - ones, ones};
    Random streams[2];
    streams[0] = random_fork(&random);
    streams[1] = random_fork(&random);

    /* Following the smaller side first keeps the number of waiting paths logarithmic in the shots. */
    bool outcome = shots[1] < shots[0];
    if (walker->fair) outcome = random_uniform(&random) * (double)path->shots < (double)ones;
    if (split->singles_out) outcome = true;
    if (!shots[outcome]) outcome = !outcome;

    Path *other = NULL;
    if (!LIST_RESERVE(worker, path->outcomes, path->outcomes.count + 1)) return NULL;
    if (shots[!outcome]) {
        if (!LIST_RESERVE(worker, walker->waiting, walker->waiting.count + 1)) return NULL;
        other = &walker->waiting.items[walker->waiting.count];
        if (!path_fork(worker, path, other) ||
            !LIST_RESERVE(worker, other->outcomes, other->outcomes.count + 1)) {
            path_release(worker, other);
            return NULL;
        }
        walker->waiting.count++;
        add_outcome(other, split->place, !outcome, shots[!outcome], streams[!outcome]);
        account_note_split(walker->account, (double)shots[outcome] / (double)walker->job->shots);
    }
    add_outcome(path, split->place, outcome, shots[outcome], streams[outcome]);
    return other;
}

/* A measurement that is not in the log was not drawn when the path first met it. */
static bool replay_outcome(Path *path, size_t place, bool undrawn) {
    return is_logged_next(path, place) ? path->outcomes.items[path->outcomes_used++].value : undrawn;
}

static void take_outcome(Walker *walker, const Split *split) {
    Worker *worker = walker->worker;
    Path *path = &walker->current, *other = NULL;
    const double *weights = split->weights;
    bool outcome = weights[1] > 3 * weights[0]; /* if it is not drawn; rounding cannot tip an even qubit */
    if (is_replaying(path)) {
        outcome = replay_outcome(path, split->place, outcome);
        if (weights[outcome] == 0) fail(worker, SQ_FAULT);
    } else if (is_possible(weights[!outcome], weights[outcome]) &&
               (!split->matters || split->matters(walker, split))) {
        other = failed(worker) ? NULL : draw_outcome(walker, split);
        if (!failed(worker)) outcome = path->outcomes.items[path->outcomes_used - 1].value;
    }
    bool has_state = !failed(worker) && split->follow(walker, split, outcome, other);
    if (other && (!has_state || walker->waiting.count > tuning(worker)->waiting_states))
        path_suspend(worker, other);
}

bool split_path(Walker *walker, const Split *split) {
    Worker *worker = walker->worker;
    /* A replay must cost what the path first did, so what it would skip is not counted. */
    bool may_split = walker->current.shots > 1 && split->weights[0] > 0 && split->weights[1] > 0;
    if (may_split) walker_book(walker);
    Meter meter = worker->meter;
    worker->meter.review = NULL;
    take_outcome(walker, split);
    worker->meter = meter;
    if (may_split) walker_book(walker);
    return !failed(worker);
}
