/* What a channel that is not a mixture of unitaries needs of a state. */
#pragma once

#include "state/state.h"
#include "steps/channel.h"

/* The probability of each operator of a STEP_CHANNEL, in a state that is normalised. */
bool state_weigh_operators(Worker *worker, State *state, const Step *channel, double *probabilities);
/* Applies one whose probability is not 0. */
bool state_apply_operator(Worker *worker, State *state, const Step *channel, size_t number);
/* Gives each factor back the weight that dampings have taken. Only weighing and collapsing can do without. */
bool state_normalise(Worker *worker, State *state);
