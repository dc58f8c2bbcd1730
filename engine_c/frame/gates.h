/* Gates on a state in a frame. They are the ones that `spell_for_frame` writes, and lose the global phase. */
#pragma once

#include "frame/frame.h"

/* Applies steps for as long as they are gates, and returns how many. It stops early once the core has much to
 * do, and at a gate that needs the value of a parity, which it puts in `needed`. */
size_t frame_apply(Worker *worker, Frame *frame, const Step *steps, size_t count, Parity *needed);

/* Applies an X or a Z in the shots where the parity has that value. */
void frame_apply_pauli(Frame *frame, const Step *pauli, Parity parity, bool value);
/* Carries out a STEP_CYCLE, by renaming. */
void frame_cycle(Frame *frame, const Step *cycle);
