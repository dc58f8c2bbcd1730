/* Pauli noise, or a readout error, as some symbols in a row. They are all 0 in a shot that it spares. */
#pragma once

#include "steps/channel.h"

typedef struct {
    const Channel *channel; /* NULL for a readout error, which has one symbol */
    double hazard;
    uint32_t first_symbol;
} Source;

typedef LIST(Source) SourceList;

static inline size_t source_width(const Source *source) {
    return source->channel ? count_bits(source->channel->varying) : 1;
}

static inline size_t source_outcomes(const Source *source) {
    return source->channel ? source->channel->count : 2;
}

static inline double outcome_chance(const Source *source, size_t outcome) {
    if (source->channel) return source->channel->operators[outcome].weight;
    return outcome ? -expm1(-source->hazard) : exp(-source->hazard);
}

/* A bit for each of its symbols. */
static inline uint64_t outcome_symbols(const Source *source, size_t outcome) {
    return source->channel ? source->channel->operators[outcome].changes : outcome;
}
