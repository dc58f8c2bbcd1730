#pragma once

#include "paths/walker.h"

/* As sample_path, for a state in a frame. */
bool sample_path_in_frame(Walker *walker);
bool path_distribution_in_frame(Walker *walker, const uint32_t *qubits, size_t count, Tally *rows);
