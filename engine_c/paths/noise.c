#include "paths/noise.h"

#include "paths/strike.h"
#include "state/kraus.h"

bool restore_weight(Worker *worker, Path *path) {
    bool was_damped = path->damping > 0;
    path->damping = 0;
    return !was_damped || state_normalise(worker, &path->state);
}

/* The first operator has already had its floor. */
static bool weigh_operators(Walker *walker, const Strike *strike, double *odds) {
    const Step *step = strike->subject;
    if (!restore_weight(walker->worker, &walker->current) ||
        !state_weigh_operators(walker->worker, &walker->current.state, step, odds))
        return false;
    odds[0] = fmax(0, odds[0] - step->channel->floor);
    return true;
}

static void channel_step(Walker *walker, const Step *step) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    const Channel *channel = step->channel;
    Strike strike = {path->position, channel->hazard, channel->count, weigh_mixture, channel};
    if (!channel->is_mixture) {
        strike.weigh = weigh_operators;
        strike.subject = step;
    }
    uint32_t outcome = take_strike(walker, &strike);
    if (failed(worker)) return;
    state_apply_operator(worker, &path->state, step, outcome);
    worker->meter.step = 0;
    path->position = step->operand;
    /* An unlikely operator takes nearly all the weight. */
    if (!channel->is_mixture) path->damping += outcome ? INFINITY : channel->hazard;
    if (isinf(path->damping) && !failed(worker)) restore_weight(worker, path);
}

void noise_step(Walker *walker, const Step *step) {
    Path *path = &walker->current;
    if (step->kind == STEP_CHANNEL) {
        channel_step(walker, step);
        return;
    }
    Strike strike = {path->position, noise_hazard(path, step), 2, weigh_mixture, NULL};
    path->bits.items[step->operand] ^= take_strike(walker, &strike);
    path->position++;
}
