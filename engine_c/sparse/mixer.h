/* Mixes in the form that the join takes.
 *
 * Branches that agree on all but the targets form a group. Each value of the targets that the mixes change
 * has a slot in the group, and branches with any other value are left alone. */
#pragma once

#include "steps/step.h"
#include "sparse/field.h"

enum {
    MAX_MIXER_TARGETS = 5,
    MAX_SLOTS = 1 << MAX_MIXER_TARGETS,
    /* Plain one-qubit mixes in a row share a join, up to this many. */
    MAX_LEVELS = 4,
};

typedef struct {
    const Step *step; /* the first of them; its controls apply */
    size_t step_count;
    uint32_t targets[MAX_MIXER_TARGETS];
    size_t target_count;
    size_t width; /* slots in a group */
    uint8_t slot_of[MAX_SLOTS];
    uint8_t value_of[MAX_SLOTS];
    /* Level i is a 2x2 matrix between the slots that differ in bit i. With no levels, the step's own matrix
     * applies. */
    Amplitude levels[MAX_LEVELS][4];
    size_t level_count;
    /* Unless its width is 0, each group is instead rotated by the angle that it has in this field. */
    Angle angle;
} Mixer;

/* A mix that has too many targets for slots is a pass of its own. Its mixer only finds the groups. */
static inline bool has_slots(const Step *mix) {
    return mix->target_count <= MAX_MIXER_TARGETS && !mix->prepares;
}

/* Takes the first step, which is a mix, and any after it that can share its join. */
void mixer_prepare(Mixer *mixer, const Step *steps, size_t count);

static inline Amplitude mixer_entry(const Mixer *mixer, size_t to_slot, size_t from_slot) {
    return mixer->step
        ->matrix[((size_t)mixer->value_of[to_slot] << mixer->target_count) + mixer->value_of[from_slot]];
}
