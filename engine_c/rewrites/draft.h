/* Steps on their way to a plan. Here classical bits are wires too, numbered after the qubits. A step that is
 * not a gate lists the other wires that it depends on as literals: with the value 1 if it may change the
 * wire, and 0 if it only reads it. A failure is left in the worker. */
#pragma once

#include "steps/emit.h"

#define NO_STEP UINT32_MAX

typedef struct {
    Worker *worker;
    Arena *arena;
    const sq_job *job;
    const sq_block *block;
    struct Channels *channels;
    struct KnownEntries *known_entries;
    bool starts_program; /* so every qubit is still 0 */
    bool ends_program;
    StepList steps;
    Amplitude phase; /* global */

    StepList final_flips; /* for the sampled bits to take */
    StepList postponed;   /* to the next block */
    StepList unbundled;   /* holds the members of bundles */

    /* Working space, with an entry for each wire. A rewrite sets up the entries of the wires that its own
     * steps use, so that a short stretch costs little in a wide circuit. */
    uint32_t *wire_indices;
    uint8_t *wire_states;
} Draft;

/* An empty one, for the middle of the same block. */
static inline Draft draft_like(const Draft *draft) {
    return (Draft){draft->worker,
                   draft->arena,
                   draft->job,
                   draft->block,
                   draft->channels,
                   draft->known_entries,
                   .phase = AMPLITUDE_ONE,
                   .wire_indices = draft->wire_indices,
                   .wire_states = draft->wire_states};
}

static inline Emitter draft_emitter(Draft *draft, StepList *steps) {
    return (Emitter){draft->worker, draft->arena, steps, NO_RECORD, &draft->phase};
}

static inline void replace_steps(Draft *draft, StepList steps) {
    LIST_RELEASE(draft->steps);
    draft->steps = steps;
}

/* Sets each used wire's index to NO_STEP, and its state as given. */
void reset_wires(Draft *draft, uint8_t state);

/* Adds the wires of some steps to a list of literals, once each, for a step that stands for them all. */
void collect_wires(Draft *draft, Steps steps, IndexList *literals);
void collect_wire(Draft *draft, uint32_t wire, bool changed, IndexList *literals);

void reverse_steps(StepList *steps);
void draft_release(Draft *draft);
