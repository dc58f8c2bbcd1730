#pragma once

#include "cones/write.h"
#include "paths/run.h"

struct sq_simulation {
    Run run;
    Cones cones;
    ConeWriter cone_writer;
};
