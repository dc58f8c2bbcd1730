/* Replaces small blocks of gates by their product, where that leaves less interference to compute. */
#pragma once

#include "plan/emit.h"
#include "plan/wires.h"

/* Rewrites the emitter's steps. */
void fuse_steps(Emitter *emitter, Wire *wires);
