#pragma once

#include "plan/block.h"

/* Classifies a gate's record into steps. */
void lower_gate(const sq_block *block, const sq_record *record, Emitter *emitter);
