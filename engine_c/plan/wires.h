/* While a stretch of steps is fused and ordered, classical bits are wires too, numbered after the qubits. A
 * step that is not a gate lists the other wires that it depends on as literals: with the value 1 if it may
 * change the wire, and 0 if it only reads it. */
#pragma once

#include "plan/step.h"

#define NO_STEP UINT32_MAX

/* What is known about one wire. Each stage sets up the entries of the wires that its own steps use, so that a
 * short stretch costs little in a wide circuit. */
typedef struct {
    uint32_t last; /* a step, an access or a position, as the stage has it */
    uint8_t mark;  /* likewise */
    bool mixed;    /* for lowering: a mix on it could still be pending */
} Wire;

static inline void reset_wires(Wire *wires, const StepList *steps, uint8_t mark) {
    for (const Step *step = steps->items; step < steps->items + steps->count; step++) {
        for (size_t i = 0; i < step_width(step); i++) {
            wires[step_qubit(step, i)].last = NO_STEP;
            wires[step_qubit(step, i)].mark = mark;
        }
    }
}
