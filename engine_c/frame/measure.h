/* Measurements in a frame, and giving their symbols values. A failure is left in the worker. */
#pragma once

#include "frame/frame.h"

/* Measures an awake qubit of the core, and puts it to sleep. */
void measure_core_qubit(Worker *worker, Frame *frame, uint32_t qubit);
/* The outcome of measuring a row. `partner` is as for isolate_row. */
Parity measure_row(Worker *worker, Frame *frame, size_t row, size_t partner);

static inline Parity frame_measure(Worker *worker, Frame *frame, uint32_t qubit) {
    return measure_row(worker, frame, z_row(frame, qubit), x_row(frame, qubit));
}

/* The value of the latest reading. */
Parity unsettled_reading(Worker *worker, Frame *frame);
/* Gives the latest reading the value that its qubit has been collapsed to. */
void settle_reading(Worker *worker, Frame *frame, bool value);
/* Of a frame with no readings: the coin that decides a symbolic parity once the earlier coins are known. */
uint32_t deciding_coin(Frame *frame, Parity parity);
/* Binds that coin so that the parity has the value. */
void decide_parity(Worker *worker, Frame *frame, Parity parity, bool value);

bool has_free_symbols(const Frame *frame);
/* Makes a frame with no readings that of one shot. */
void toss_coins(Frame *frame);
