/* A Clifford frame holds the state as C |v>. C is a Clifford operator, and v, the core, is a product of
 * factors. The tableau has the rows C' X C and C' Z C for each qubit, where C' is the inverse.
 *
 * A qubit of the core is asleep if it is 0, and otherwise awake. Nothing here asks the core which is which,
 * since its answer could depend on a factor's form. So a replayed path makes the same symbols.
 *
 * After a failure a frame is fit only for frame_release. */
#pragma once

#include "frame/source.h"
#include "frame/symbols.h"
#include "frame/tableau.h"
#include "platform/random.h"
#include "steps/emit.h"

/* A qubit of the core that has been measured in name only. The frame already takes it to be asleep. */
typedef struct {
    uint32_t qubit, symbol;
} Reading;

typedef struct {
    uint32_t qubits;
    Tableau tableau;
    uint32_t *rows; /* for each qubit, those of its X and of its Z */

    uint64_t *awake; /* a set, as long as the Xs of a row */
    /* Another: awake qubits that are |0> + phase |1>, which the core still holds as 0. */
    uint64_t *lone;
    Amplitude *lone_phases;
    StepList core_gates; /* that the core has yet to take */
    Arena core_arena;

    /* A free symbol is the value of a reading, part of a source of noise, or else a fair coin. */
    Symbols symbols;
    LIST(Reading) readings;
    SourceList sources;
    size_t settled_sources; /* the first ones, whose symbols have been bound */
    bool is_settling;       /* whether the others are all to be settled before the next step */
    bool one_shot;          /* if so, a coin is tossed at once, and needs no symbol */
    bool tossed;
    Random coins;
} Frame;

/* C is the identity. Either way the frame needs frame_release. */
bool frame_init(Worker *worker, Frame *frame, uint32_t qubits, Random coins, bool one_shot);
/* Of a frame with no gates for the core. With a list of rows, the copy has those alone, and none for a
 * qubit. */
bool frame_copy(Worker *worker, const Frame *frame, const IndexList *rows, Frame *copy);
void frame_release(Frame *frame);

static inline uint32_t x_row(const Frame *frame, uint32_t qubit) {
    return frame->rows[2 * qubit];
}

static inline uint32_t z_row(const Frame *frame, uint32_t qubit) {
    return frame->rows[2 * qubit + 1];
}

/* A new free symbol that the rows have room for, or 0 on failure. */
uint32_t frame_add_symbol(Worker *worker, Frame *frame);

/* Starts the symbols' sum as the sign of a row that has an even number of Ys. */
void sum_row_sign(Frame *frame, size_t row);
/* Whether the row is a product of Zs on sleeping qubits, so that its sign is its value. */
bool row_is_certain(const Frame *frame, size_t row);
/* The first qubit of a row's Xs or Zs that is awake, or else asleep; or NO_QUBIT. */
uint32_t first_qubit(const Frame *frame, const uint64_t *set, bool awake);

#define NO_QUBIT UINT32_MAX
