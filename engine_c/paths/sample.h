#pragma once

#include "paths/walker.h"

/* Draws the current path's shots into the tally: all of them, or on failure none. */
bool sample_path(Walker *walker);
bool path_distribution(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows);
