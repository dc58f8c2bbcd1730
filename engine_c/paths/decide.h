/* Splitting a path in a frame, where a step needs a value that so far is a symbol. Each call makes one split,
 * and the step is then tried again. */
#pragma once

#include "paths/walker.h"

/* Settles the latest reading, or if there is none, a symbolic parity. */
bool decide(Walker *walker, Parity parity);
/* Goes on with one of the path's shots, and tosses its coins. */
bool single_out_shot(Walker *walker);
