/* Writes steps to a list. A failure is left in the worker for the caller to check. */
#pragma once

#include "steps/matrix.h"
#include "steps/step.h"

#define NO_LITERAL UINT32_MAX

typedef struct {
    Worker *worker;
    Arena *arena; /* holds the steps' wires and matrices */
    StepList *steps;
    uint32_t record;  /* given to each new step */
    Amplitude *phase; /* collects the phases that have no controls */
} Emitter;

/* A list of literals, and perhaps one more. */
typedef struct {
    const uint32_t *literals;
    size_t count;
    uint32_t extra;
} Controls;

#define NO_CONTROLS ((Controls){NULL, 0, NO_LITERAL})

static inline Controls also(Controls controls, uint32_t literal) {
    controls.extra = literal;
    return controls;
}

/* Completes `step` with copies of its `target_count` targets and its controls. */
void emit_step(Emitter *emitter, Step step, const uint32_t *targets, Controls controls);
void emit_flip(Emitter *emitter, uint32_t target, Controls controls);
void emit_phase(Emitter *emitter, Amplitude factor, Controls controls);
/* A phase step that multiplies by a real number. */
void emit_scaling(Emitter *emitter, double factor, Controls controls);
void emit_mix(Emitter *emitter, const uint32_t *targets, size_t count, const Amplitude *matrix,
              Controls controls);
typedef uint32_t Rename(void *context, uint32_t wire);

/* A copy that owes nothing to the step's own arena, with its wires renamed. It is not a bundle. */
Step copy_step(Emitter *emitter, const Step *step, Rename *rename, void *context);
/* Steps kept in the arena. */
Steps keep_steps(Emitter *emitter, const StepList *steps);

/* Turns the collected phase into a step. */
void emit_global_phase(Emitter *emitter);

/* These two take controls with no extra literal. */
void emit_swap(Emitter *emitter, uint32_t first, uint32_t second, Controls controls);
/* Any 2x2 unitary: phases and a flip if it has a zero entry, and otherwise a mix. */
void emit_matrix(Emitter *emitter, uint32_t target, const Amplitude *matrix, Controls controls);
