#include "paths/frame_sample.h"

#include "frame/readout.h"

static bool read_out(Walker *walker, const uint32_t *qubits, size_t count, uint64_t shots, Spread *spread) {
    const Path *path = &walker->current;
    Parity *bits = list_outcome_bits(walker, qubits, count);
    if (!bits) return false;
    spread->random = path->random;
    if (!qubits) LIST_COPY(walker->worker, spread->errors.misreads, path->plan->misreads);
    frame_read_out(walker->worker, &path->frame, &path->state, bits, count, shots, spread);
    memory_release(bits);
    return !failed(walker->worker);
}

bool path_distribution_in_frame(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows) {
    Spread spread = {.readings.most = rows->most, .is_exact = true};
    if (read_out(walker, qubits, count, SQ_EXACT_SHOTS, &spread))
        spread_tally(walker->worker, &spread, SQ_EXACT_SHOTS, rows);
    spread_release(&spread);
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
    bool added = read_out(walker, NULL, outcome_bits(walker->job), path->shots, &spread);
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
