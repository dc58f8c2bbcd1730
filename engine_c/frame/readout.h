/* The final measurements in a frame. */
#pragma once

#include "frame/frame.h"
#include "frame/spread.h"
#include "state/state.h"

/* Completes a spread that has only its random stream and its readout errors, for outcomes whose bits are
 * parities or deferred measurements. The list is spoilt, and the frame and its core are not. */
bool frame_read_out(Worker *worker, const Frame *frame, const State *core, Parity *bits, size_t count,
                    uint64_t shots, Spread *spread);
