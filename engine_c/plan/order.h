/* Orders steps so that the state stays small and gates of one kind come together. */
#pragma once

#include "plan/wires.h"

/* `fresh` says that every qubit is still 0. */
void order_steps(Worker *worker, StepList *steps, Wire *wires, bool fresh);
