/* The light cone of the measurements. */
#pragma once

#include "plan/emit.h"
#include "plan/wires.h"

/* Rewrites the emitter's steps for a run that wants only counts. Gates that no measurement can see are
 * dropped, and a STEP_COLLAPSE follows the last gate that needs each qubit in superposition. With
 * `all_qubits`, every qubit is measured at the end. */
void trim_to_light_cone(Emitter *emitter, Wire *wires, uint32_t qubits, bool all_qubits);
