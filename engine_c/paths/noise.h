/* Noise that strikes a path whose state is held as it is. */
#pragma once

#include "paths/walker.h"

static inline double noise_hazard(const Path *path, const Step *step) {
    return step->kind == STEP_CHANNEL ? step->channel->hazard
                                      : hazard_of(step->matrix[0][path->bits.items[step->operand]]);
}

/* Carries out the channel or readout error that the current path stands at, and moves past it. */
void noise_step(Walker *walker, const Step *step);
/* Normalises the state, if it needs that. */
bool restore_weight(Worker *worker, Path *path);
