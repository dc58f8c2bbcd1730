/* Spreads one run in a frame over its shots: draws the free symbols of each, and works its bits out from
 * them, on bit planes. */
#pragma once

#include "branches/urn.h"
#include "frame/errors.h"
#include "frame/symbols.h"
#include "sparse/kernels.h"

typedef struct {
    size_t words; /* of an outcome */
    /* Each row is a set of planes: that of the constant, and the readings that are 1 in its shots. */
    Tally readings;
    uint64_t *coins; /* the set of those that are tossed for each shot */
    LIST(PlaneOp) ops;
    LIST(size_t) word_ends; /* of the ops for each word of an outcome */
    Urn urn;                /* of the readings */
    Errors errors;
    double batch_cost;
    Random random;
    bool is_exact; /* if so nothing is drawn, and each outcome gets its share of the shots */
} Spread;

static inline Random *spread_stream(Spread *spread) {
    return spread->is_exact ? NULL : &spread->random;
}

/* Where a free symbol is: the number of its plane, or this plus that of its column among the errors. */
#define ERROR_COLUMN 0x80000000u

/* Completes a spread that has its readings, coins, errors and random stream, for outcomes with these bits. */
bool spread_compile(Worker *worker, Spread *spread, Symbols *symbols, const uint32_t *places,
                    const Parity *bits, size_t count);
/* Writes the first `bytes` of the outcome of each of the next shots. They come in random order. */
bool spread_draw(Worker *worker, Spread *spread, size_t shots, size_t bytes, uint8_t *outcomes);
/* In place of drawing them: fills a zeroed tally with all the shots. */
bool spread_tally(Worker *worker, Spread *spread, uint64_t shots, Tally *tally);
void spread_release(Spread *spread);
