/* Adds up what a run costs, and calls the caller's checkpoint when that passes its limit.
 *
 * The checkpoints must not depend on the threads. The first path is followed by one thread, so there they can
 * tell all. After it only the total is the same on every run, so they tell only that a limit was passed. */
#pragma once

#include "paths/path.h"

typedef struct {
    atomic_uint_least64_t spent;
    double projected;
    double path_count; /* a guess, from the splits on the first path so far */
    double limit;
    bool on_first_path;
    bool on_threads; /* whether paths are shared among them, so that a checkpoint has to wait */
} Account;

void account_init(Account *account, const sq_options *options);
/* Books what the worker has spent on the path. */
void account_book(Account *account, Worker *worker, Path *path);
/* The same, and then holds any checkpoint that is due. False if the run is stopped. */
bool account_review(Account *account, Worker *worker, Path *path);
/* Between two bookings: noise is about to split paths. */
void account_note_noise(Account *account, const Plan *plan, uint64_t shots);
/* Between two bookings: a path has split, and keeps that share of the job's shots. */
void account_note_split(Account *account, double share);
