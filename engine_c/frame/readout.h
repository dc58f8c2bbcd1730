/* The final measurements in a frame. */
#pragma once

#include "frame/frame.h"
#include "frame/spread.h"
#include "state/state.h"

/* Makes the spread for outcomes whose bits are parities or deferred measurements. The list is
 * spoilt, and the frame and its core are not. Either way the spread needs spread_release. */
bool frame_read_out(Worker *worker, const Frame *frame, const State *core, Parity *bits, size_t count,
                    uint64_t shots, Random random, Spread *spread);
