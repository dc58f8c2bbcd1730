/* A mix on more targets than a block's operations take is a pass of its own. */
#pragma once

#include "dense/dense.h"

bool dense_mix_wide(Worker *worker, Dense *state, const Step *mix);
