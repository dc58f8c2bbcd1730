#include "paths/frame_sample.h"

#include "frame/readout.h"

static bool read_out(Walker *walker, Spread *spread) {
    const sq_job *job = walker->job;
    const Path *path = &walker->current;
    size_t count = outcome_bits(job);
    Parity *bits = allocate(walker->worker, count, sizeof *bits);
    if (!bits) return false;
    for (uint32_t i = 0; i < count; i++)
        bits[i] = job->shown ? path_bit(path, job->shown[i]) : DEFERRED + i;
    spread->random = path->random;
    LIST_COPY(walker->worker, spread->errors.misreads, path->plan->misreads);
    frame_read_out(walker->worker, &path->frame, &path->state, bits, count, path->shots, spread);
    memory_release(bits);
    return !failed(walker->worker);
}

/* False, with nothing added, on failure. */
static bool add_to_tally(Walker *walker, Spread *spread) {
    Worker *worker = walker->worker;
    Tally rows = {0};
    if (spread_tally(worker, spread, walker->current.shots, &rows) && !walker->tally.count) {
        tally_release(&walker->tally);
        walker->tally = rows;
        return true;
    }
    bool added = !failed(worker) && tally_reserve(worker, &walker->tally, rows.count) &&
                 tally_merge(worker, &walker->tally, &rows);
    tally_release(&rows);
    return added;
}

bool sample_path_in_frame(Walker *walker) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    double started = profile_clock(worker->profile);
    Spread spread = {0};
    bool added = read_out(walker, &spread);
    if (added && walker->job->lists_shots && path->shots == walker->job->shots) {
        walker->spread = spread;
    } else {
        added = added && add_to_tally(walker, &spread);
        spread_release(&spread);
    }
    /* Another thread may have paused the run since, and the shots must not be drawn again. */
    if (added) path->shots = 0;
    profile_outer_pass(worker->profile, SQ_PASS_SAMPLE, started, path->state.size);
    return added;
}
