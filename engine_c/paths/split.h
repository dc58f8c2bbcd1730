#pragma once

#include "paths/walker.h"

/* Carries out the measurement or reset at the current path's position, and moves past it. */
bool measure_step(Walker *walker, const Step *step, uint32_t qubit);
