/* What a frame does to its core. */
#pragma once

#include "frame/frame.h"
#include "state/state.h"

static inline Emitter core_emitter(Worker *worker, Frame *frame) {
    return (Emitter){worker, &frame->core_arena, &frame->core_gates, NO_RECORD, NULL};
}

/* Changes the core's basis so that a row that is not certain becomes Z on one awake qubit, with a sign, and
 * returns that qubit. `partner` is the one row that anticommutes with it, or NO_ROW. The qubits in `taken`
 * are the rows of others, and stay so; if the row is a product of those, the answer is NO_QUBIT. */
uint32_t isolate_row(Worker *worker, Frame *frame, size_t row, size_t partner, Controls taken);

/* Multiplies by the factor where literals of the core's qubits hold. */
void core_phase(Worker *worker, Frame *frame, Amplitude factor, Controls literals);
/* Puts a lone qubit to sleep if a Clifford gate can make it 0. */
void sleep_if_plain(Worker *worker, Frame *frame, uint32_t qubit);
/* Has the core take the gates that wait for it. */
bool update_core(Worker *worker, Frame *frame, State *core);
