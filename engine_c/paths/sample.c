#include "paths/sample.h"

#include "sparse/sparse.h"
#include "state/misread.h"
#include "state/queries.h"

/* The qubits to draw; NULL for all of them, or on failure. */
static uint64_t *wanted_qubits(Worker *worker, const sq_job *job, const Path *path) {
    if (!job->shown) return NULL;
    uint64_t *wanted = allocate_copy(worker, path->deferred_qubits, words_for(job->qubits), sizeof *wanted);
    const StepList *flips = &path->plan->final_flips;
    for (size_t at = 0; wanted && at < flips->count; at++)
        for (size_t i = 0; i < step_width(&flips->items[at]); i++)
            set_bit(wanted, step_qubit(&flips->items[at], i), true);
    return wanted;
}

/* The rows take the flips as branches would, which keeps their order. */
static void flip_rows(Worker *worker, Tally *rows, const StepList *flips) {
    if (!spend(worker, (SQ_COST_STEP / 4 + SQ_COST_SLICED_GATE * (double)rows->count) * (double)flips->count))
        return;
    Sparse keys = {.words = rows->words, .count = rows->count};
    for (size_t i = 0; i < rows->count && !failed(worker); i++)
        pages_write(worker, &keys.pages, &(Branches){tally_row(rows, i) + 1, &AMPLITUDE_ONE, 1, rows->words},
                    0);
    for (size_t done = 0; done < flips->count && (done ? keep_going(worker) : !failed(worker));)
        done += sparse_apply(worker, &keys, flips->items + done, smaller(LARGEST_BATCH, flips->count - done));
    for (size_t i = 0; i < rows->count && !failed(worker); i++)
        copy_words(tally_row(rows, i) + 1,
                   key_at(&keys.pages.items[i / PAGE_BRANCHES]->branches, i % PAGE_BRANCHES), rows->words);
    sparse_release(worker, &keys);
}

/* Turns rows of qubits into rows of outcomes, which need not be distinct. */
static void show_bits(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows) {
    Worker *worker = walker->worker;
    Tally shown = {.words = words_for(count), .most = rows->most};
    uint32_t *bits = list_outcome_bits(walker, qubits, count);
    uint64_t *outcome = allocate_zeroed(worker, shown.words, sizeof *outcome);
    for (size_t number = 0; number < rows->count && !failed(worker); number++) {
        const uint64_t *row = tally_row(rows, number), *key = row + 1;
        for (size_t i = 0; i < count; i++)
            set_bit(outcome, i, is_deferred(bits[i]) ? get_bit(key, bits[i] - DEFERRED) : bits[i]);
        tally_append(worker, &shown, outcome, *row);
    }
    memory_release(outcome);
    memory_release(bits);
    tally_release(rows);
    *rows = shown;
}

static bool draw_qubits(Worker *worker, const Path *path, const uint64_t *wanted, uint64_t shots,
                        Random *random, Tally *rows) {
    if (holds_density(worker)) return density_sample(worker, &path->density, wanted, shots, random, rows);
    return state_sample(worker, &path->state, wanted, shots, random, rows);
}

static bool draw_outcomes(Walker *walker, uint64_t shots, Random *random, Tally *rows) {
    Worker *worker = walker->worker;
    const Path *path = &walker->current;
    const StepList *flips = &path->plan->final_flips;
    uint64_t *wanted = wanted_qubits(worker, walker->job, path);
    if (!failed(worker) && draw_qubits(worker, path, wanted, shots, random, rows) && flips->count)
        flip_rows(worker, rows, flips);
    if (!failed(worker) && walker->job->shown) show_bits(walker, NULL, walker->job->shown_count, rows);
    if (!failed(worker) && path->plan->misreads.count)
        misread_tally(worker, rows, &path->plan->misreads, random);
    memory_release(wanted);
    return !failed(worker);
}

bool path_distribution(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows) {
    if (!qubits) return draw_outcomes(walker, SQ_EXACT_SHOTS, NULL, rows);
    Worker *worker = walker->worker;
    uint64_t *wanted = allocate_zeroed(worker, words_for(walker->job->qubits), sizeof *wanted);
    for (size_t i = 0; wanted && i < count; i++)
        set_bit(wanted, qubits[i], true);
    if (wanted && draw_qubits(worker, &walker->current, wanted, SQ_EXACT_SHOTS, NULL, rows))
        show_bits(walker, qubits, count, rows);
    memory_release(wanted);
    return !failed(worker);
}

bool sample_path(Walker *walker) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    const StepList *flips = &path->plan->final_flips;
    double started = profile_clock(worker->profile);
    Tally rows = {0};
    Random random = path->random;
    draw_outcomes(walker, path->shots, &random, &rows);
    /* With room reserved, nothing can be added in part. */
    bool added = !failed(worker) && tally_reserve(worker, &walker->tally, rows.count) &&
                 tally_merge(worker, &walker->tally, &rows);
    tally_release(&rows);
    if (added) path->shots = 0;
    if (added && worker->trace && flips->count)
        trace_add(worker->trace, flips->count, larger(1, path->state.size));
    profile_outer_pass(worker->profile, SQ_PASS_SAMPLE, started, path->state.size);
    return added;
}
