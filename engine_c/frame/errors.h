/* Noise in the spread of a frame. Errors are rare, so each is drawn by its gap from the last, and adds what
 * it changes to its own shot's outcome. */
#pragma once

#include "frame/source.h"
#include "platform/random.h"

typedef struct {
    SourceList sources;   /* their symbols are numbered as the columns are */
    uint64_t *columns;    /* for each of those symbols, the bits of an outcome that it flips */
    MisreadList misreads; /* which come last */
} Errors;

static inline bool has_errors(const Errors *errors) {
    return errors->sources.count || errors->misreads.count;
}

/* Changes an outcome as one of a source's own outcomes does. */
static inline void add_error(const Errors *errors, const Source *source, size_t error, uint64_t *outcome,
                             size_t words) {
    for (uint64_t rest = outcome_symbols(source, error); rest; rest &= rest - 1)
        add_words(outcome, errors->columns + (source->first_symbol + lowest_bit(rest)) * words, words);
}

/* For that many outcomes of that many words. */
void add_errors(const Errors *errors, uint64_t *outcomes, size_t shots, size_t words, Random *random);
double errors_cost(const Errors *errors, size_t shots, size_t words);
void errors_release(Errors *errors);
