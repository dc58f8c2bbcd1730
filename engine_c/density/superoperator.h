/* A density matrix is a vector over two positions for each qubit: 2q for its row, and 2q + 1 for its column.
 */
#pragma once

#include "steps/channel.h"

static inline uint32_t row_position(uint32_t qubit) {
    return 2 * qubit;
}

static inline uint32_t column_position(uint32_t qubit) {
    return 2 * qubit + 1;
}

/* Writes a gate, or a damping, on the rows and its conjugate on the columns. */
void emit_on_both_sides(Emitter *emitter, const Step *gate);
/* Steps on the positions of the channel's own qubits, or none if it is too wide for that. They may have a mix
 * on four positions. */
Steps channel_on_density(Worker *worker, Arena *arena, const Channel *channel);
