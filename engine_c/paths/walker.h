/* One thread's share of the shots: the path that it follows, those that wait, and what they have drawn. */
#pragma once

#include "branches/tally.h"
#include "frame/spread.h"
#include "paths/account.h"

enum {
    POLL_TURNS = 16, /* of a walk, between the caller's chances to cancel */
    LEAST_EXACT_SHARE = 1 << 20,
};

typedef LIST(Path) PathList;

typedef struct {
    Worker *worker;
    const sq_job *job;
    Account *account;
    Path current;
    PathList waiting;
    StepList batch; /* gates on their way to the state */
    Tally tally;
    Spread spread; /* in place of the tally, if one path in a frame had all the shots, and they are to be
                      listed */
    bool fair;     /* whether to follow one shot drawn from them all, rather than the fewest shots */
    size_t most_waiting;  /* unless it is 0, a walk stops short once that many paths wait */
    uint64_t tag, record; /* where work is going on */
} Walker;

static inline size_t outcome_bits(const sq_job *job) {
    return job->shown ? job->shown_count : job->qubits;
}

static inline bool may_be_asked(const sq_job *job, const Path *path) {
    return !path->plan->continues || job->asks_every_block;
}

/* Whether a part of a path's shots is set to its expected size. A small one is drawn even in an exact job, or
 * a loop that a shot leaves with a small chance would never end. */
static inline bool takes_exact_share(const sq_job *job, uint64_t expected) {
    return job->shots >= SQ_EXACT_SHOTS && expected >= LEAST_EXACT_SHARE;
}

/* What each bit of an outcome is: a value, a parity, or DEFERRED plus a qubit. The outcome is of those
 * qubits, or without them what the job shows. The caller releases the list. */
uint32_t *list_outcome_bits(const Walker *walker, const uint32_t *qubits, size_t count);

void walker_init(Walker *walker, const sq_job *job, Account *account);
/* Makes the worker the walker's own, with its costs going to the current path. */
void walker_employ(Walker *walker, Worker *worker);
void walker_release(Walker *walker);

static inline void walker_book(Walker *walker) {
    account_book(walker->account, walker->worker, &walker->current);
}

static inline bool has_enough_waiting(const Walker *walker) {
    return walker->most_waiting && walker->waiting.count >= walker->most_waiting;
}

/* Makes the latest waiting path current, if there is one. */
bool walker_backtrack(Walker *walker);
