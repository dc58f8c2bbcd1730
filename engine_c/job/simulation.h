#pragma once

#include "cones/write.h"
#include "paths/listing.h"
#include "paths/run.h"

struct sq_simulation {
    Run run;
    Listing listing;
    Cones cones;
    ConeWriter cone_writer;
};
