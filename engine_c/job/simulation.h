#pragma once

#include "cones/write.h"
#include "paths/listing.h"
#include "paths/run.h"

struct sq_simulation {
    Run run;
    Listing listing;
    Tally distribution; /* the latest that was asked for */
    Cones cones;
    ConeWriter cone_writer;
};

static inline sq_tally public_tally(const Tally *tally) {
    return (sq_tally){tally->count, tally->words, tally->rows.items};
}
