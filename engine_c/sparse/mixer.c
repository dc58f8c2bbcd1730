#include "sparse/mixer.h"

#include <string.h>

static bool changes_value(const Step *mix, size_t value) {
    size_t size = (size_t)1 << mix->target_count;
    for (size_t k = 0; k < size; k++)
        if (k != value && !(is_zero(mix->matrix[value * size + k]) && is_zero(mix->matrix[k * size + value])))
            return true;
    return magnitude(mix->matrix[value * size + value] - AMPLITUDE_ONE) > ENTRY_TOLERANCE;
}

static void add_slot(Mixer *mixer, size_t value) {
    mixer->slot_of[value] = (uint8_t)mixer->width;
    mixer->value_of[mixer->width++] = (uint8_t)value;
}

static bool can_be_level(const Mixer *mixer, const Step *step) {
    if (step->kind != STEP_MIX || step_width(step) != 1 || mixer->level_count == MAX_LEVELS) return false;
    for (size_t t = 0; t < mixer->target_count; t++)
        if (mixer->targets[t] == step->wires[0]) return false;
    return true;
}

void mixer_prepare(Mixer *mixer, const Step *steps, size_t count) {
    mixer->step = steps;
    mixer->target_count = mixer->level_count = mixer->width = 0;
    mixer->angle = (Angle){0};
    for (const Step *step = steps; step < steps + count && can_be_level(mixer, step); step++) {
        mixer->targets[mixer->target_count++] = step->wires[0];
        memcpy(mixer->levels[mixer->level_count++], step->matrix, sizeof mixer->levels[0]);
    }
    if (mixer->level_count) {
        mixer->step_count = mixer->level_count;
        for (size_t value = 0; value < (size_t)1 << mixer->target_count; value++)
            add_slot(mixer, value);
        return;
    }

    mixer->step_count = 1;
    if (!has_slots(steps)) return;
    mixer->target_count = steps->target_count;
    memcpy(mixer->targets, steps->wires, steps->target_count * sizeof(uint32_t));
    for (size_t value = 0; value < (size_t)1 << mixer->target_count; value++)
        if (changes_value(steps, value)) add_slot(mixer, value);
    if (mixer->width == 2) {
        mixer->level_count = 1;
        for (size_t entry = 0; entry < 4; entry++)
            mixer->levels[0][entry] = mixer_entry(mixer, entry / 2, entry % 2);
    }
}
