/* Writes a mix on several targets as gates on one target each, for the methods that take no others. */
#pragma once

#include "steps/emit.h"

void emit_synthesised(Emitter *emitter, const Step *mix);
