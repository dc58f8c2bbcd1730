/* Noise in a frame stays symbols, as random outcomes do. A failure is left in the worker. */
#pragma once

#include "frame/frame.h"

/* For a STEP_CHANNEL of Pauli products: what its other operators do beyond the first. */
void frame_add_channel(Worker *worker, Frame *frame, const Step *channel);
/* The bit, flipped with that chance. */
Parity frame_misread(Worker *worker, Frame *frame, Parity bit, double chance);

/* Takes the sources' symbols out of the sum, which is reduced, and returns the mean of the sign that they
 * gave. */
double average_over_noise(Frame *frame);
bool depends_on_noise(Frame *frame, Parity parity);

/* NULL if all are settled. */
static inline const Source *unsettled_source(const Frame *frame) {
    return frame->settled_sources < frame->sources.count ? &frame->sources.items[frame->settled_sources]
                                                         : NULL;
}

/* Gives that source its outcome. */
void settle_source(Frame *frame, size_t outcome);
