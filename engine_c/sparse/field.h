/* Numbers held in neighbouring bits of a key. A field may lie across two words. */
#pragma once

#include "platform/turn.h"
#include "sparqsim.h"

/* These take fields that are at least one bit wide. `words`, the key's length, helps when it is a constant.
 */

static inline uint64_t field_mask(sq_field field) {
    return UINT64_MAX >> (64 - field.width);
}

SPECIALISED uint64_t field_get(const uint64_t *key, size_t words, sq_field field) {
    size_t word = words == 1 ? 0 : field.start / 64, shift = field.start % 64;
    uint64_t value = key[word] >> shift;
    if (words > 1 && shift + field.width > 64) value |= key[word + 1] << (64 - shift);
    return value & field_mask(field);
}

/* Bits of `value` above the field's width are ignored. */
SPECIALISED void field_xor(uint64_t *key, size_t words, sq_field field, uint64_t value) {
    size_t word = words == 1 ? 0 : field.start / 64, shift = field.start % 64;
    value &= field_mask(field);
    key[word] ^= value << shift;
    if (words > 1 && shift + field.width > 64) key[word + 1] ^= value >> (64 - shift);
}

/* A field read as a fraction of a full turn. */
typedef struct {
    sq_field field;
    bool negated;
} Angle;

/* In the form that `turn` takes. */
SPECIALISED uint64_t angle_get(const uint64_t *key, size_t words, Angle angle) {
    uint64_t fraction = field_get(key, words, angle.field) << (64 - angle.field.width);
    return angle.negated ? -fraction : fraction;
}
