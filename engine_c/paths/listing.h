/* Gives out a finished run's shots one by one. */
#pragma once

#include "paths/walker.h"

typedef struct {
    uint64_t listed;
    Urn urn; /* of the tally */
    Random random;
} Listing;

/* As sq_list_shots. */
bool list_shots(Walker *walker, Listing *listing, size_t count, uint8_t *outcomes);
