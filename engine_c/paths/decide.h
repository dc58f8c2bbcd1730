/* Splitting a path in a frame, where a step needs a value that so far is a symbol. Each call makes one split,
 * and the step is then tried again. */
#pragma once

#include "paths/walker.h"

/* Settles the latest reading, or if there is none, a symbolic parity. One that depends on noise only sets the
 * frame to settle that. */
bool decide(Walker *walker, Parity parity);
/* Settles the sources of noise in order, up to the first that strikes. */
bool decide_noise(Walker *walker);
/* Goes on with one of the path's shots, and tosses its coins. */
bool single_out_shot(Walker *walker);
