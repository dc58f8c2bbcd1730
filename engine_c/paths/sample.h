#pragma once

#include "paths/walker.h"

/* Draws the current path's shots into the tally: all of them, or on failure none. */
bool sample_path(Walker *walker);
