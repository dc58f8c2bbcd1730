/* Reading a state in a frame that has no readings. The answers are means over the coins and the noise that
 * are still free.
 */
#pragma once

#include "frame/frame.h"
#include "state/state.h"

bool frame_expectations(Worker *worker, Frame *frame, const State *core, const sq_products *products,
                        double *values);
bool frame_marginals(Worker *worker, Frame *frame, const State *core, double *probabilities);
