/* Walks the tree of a chain's keys from its first site, and follows only the prefixes that the caller wants.
 * Prefixes go through a site together, as one product of matrices. */
#pragma once

#include "chain/chain.h"

/* What a prefix stands for. One with no shots is not followed. */
typedef struct {
    uint64_t shots;
    double modulus;
} Prefix;

typedef struct {
    size_t sites; /* to go through */
    size_t words; /* of a key */
    /* Given the probability of each value of the next site. */
    void (*split)(void *context, Prefix prefix, const double *probabilities, Prefix *children);
    /* `phase` means something only after the last site of all. */
    void (*reach)(void *context, const uint64_t *key, Prefix prefix, Amplitude phase);
    void *context;
} Descent;

bool chain_descend(Worker *worker, const Chain *chain, const Descent *descent, Prefix root);
