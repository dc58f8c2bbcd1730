#include "paths/decide.h"

#include "frame/core.h"
#include "frame/measure.h"
#include "frame/noise.h"
#include "paths/measure.h"
#include "paths/split.h"
#include "paths/strike.h"
#include "state/measure.h"

static bool follow_reading(Walker *walker, const Split *split, bool outcome, Path *other) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    if ((other && !frame_copy(worker, &path->frame, NULL, &other->frame)) ||
        !state_collapse(worker, &path->state, split->subject, outcome, split->weights,
                        other ? &other->state : NULL))
        return false;
    if (other) settle_reading(worker, &other->frame, !outcome);
    settle_reading(worker, &path->frame, outcome);
    return !failed(worker);
}

static bool follow_coin(Walker *walker, const Split *split, bool outcome, Path *other) {
    Worker *worker = walker->worker;
    if (other && !path_share_state(worker, &walker->current, other)) return false;
    if (other) decide_parity(worker, &other->frame, split->subject, !outcome);
    decide_parity(worker, &walker->current.frame, split->subject, outcome);
    return !failed(worker);
}

bool decide_noise(Walker *walker) {
    Path *path = &walker->current;
    for (const Source *source; (source = unsettled_source(&path->frame));) {
        charge(walker->worker, SQ_COST_ROW);
        if (strikes(path, source->first_symbol, source->hazard, &path->hazard_left)) {
            Strike strike = {source->first_symbol, source->hazard, source_outcomes(source), weigh_mixture,
                             source->channel};
            settle_source(&path->frame, take_strike(walker, &strike));
            return !failed(walker->worker);
        }
        settle_source(&path->frame, 0);
    }
    path->frame.is_settling = false;
    return !failed(walker->worker);
}

bool decide(Walker *walker, Parity parity) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    Frame *frame = &path->frame;
    /* A split does not count its own work, so this stands for the copy that another path may need. */
    if (!update_core(worker, frame, &path->state) ||
        (!frame->one_shot && !spend(worker, row_cost(&frame->tableau) * (double)frame->tableau.count)))
        return false;
    if (!frame->readings.count && depends_on_noise(frame, parity)) {
        walker_book(walker);
        if (!path->outcomes.count) account_note_noise(walker->account, path->plan, walker->job->shots);
        walker_book(walker);
        return frame->is_settling = true;
    }
    if (!frame->readings.count)
        return split_path(
            walker, &(Split){deciding_coin(frame, parity), {1, 1}, .follow = follow_coin, .subject = parity});
    Reading reading = frame->readings.items[frame->readings.count - 1];
    Split split = {reading.symbol, .follow = follow_reading, .subject = reading.qubit};
    return weigh_outcomes(worker, &path->state, reading.qubit, split.weights) && split_path(walker, &split);
}

static bool follow_one_shot(Walker *walker, const Split *split, bool outcome, Path *other) {
    (void)split;
    if (other && !path_share_state(walker->worker, &walker->current, other)) return false;
    if (outcome) toss_coins(&walker->current.frame);
    return true;
}

/* Symbol 0 is never decided, so its place in the log is free. */
bool single_out_shot(Walker *walker) {
    return split_path(walker, &(Split){0, {1, 1}, .singles_out = true, .follow = follow_one_shot});
}
