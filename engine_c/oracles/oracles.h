/* Operations on whole fields that change each branch alone. `sq_action` says what each one does. */
#pragma once

#include "sparse/sparse.h"

/* SQ_DO_ADD and the actions after it. */
bool oracle_arithmetic(Worker *worker, Sparse *state, const sq_operation *operation);
bool oracle_load(Worker *worker, Sparse *state, const sq_operation *operation);
/* False without a failure if the caller's function gave up. The state is then unchanged. */
bool oracle_call(Worker *worker, Sparse *state, const sq_operation *operation);

bool oracle_phase(Worker *worker, Sparse *state, Angle angle);
/* Multiplies every amplitude. */
bool oracle_scale(Worker *worker, Sparse *state, Amplitude factor);
