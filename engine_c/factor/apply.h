#pragma once

#include "forms/form.h"

/* Applies gates and resets to a large factor, changing its form as it goes. Returns how many: it stops before
 * a reset whose qubit is not 0, and on failure near the step that failed. Any global phase is multiplied into
 * `phase`. */
size_t factor_apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase);
